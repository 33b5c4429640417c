"""Timing shared by the benchmarks."""

import statistics
import time


def median_seconds(work, runs=7):
    """The median time of several calls, after one to warm up."""
    work()
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)
