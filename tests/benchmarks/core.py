"""Method 1 on a sweep, and the study's trials, against GTC. Run: python tests/benchmarks/core.py"""

import math
from functools import partial

import GTC
import numpy as np
from timing import median_seconds, peak_megabytes

import rfunc
from rfunc.simulation.scenario import Scenario, run_scenario
from rfunc.simulation.trials import generator

NAMES = ("s11", "s12", "s21", "s22", "gamma_prime")


def own_deembed(s11, s12, s21, s22, gamma_prime):
    return (gamma_prime - s11) / (s12 * s21 + s22 * (gamma_prime - s11))


def readings(points, repeats):
    random = np.random.default_rng(0)
    shape = (repeats, points)
    return {
        name: size * np.exp(2j * np.pi * random.random(points))
        + 0.01 * (random.normal(size=shape) + 1j * random.normal(size=shape))
        for name, size in zip(NAMES, (0.1, 0.9, 0.9, 0.1, 0.4), strict=True)
    }


def with_rfunc(data):
    frequency = np.linspace(1e9, 40e9, data["s11"].shape[1])
    two_port = rfunc.Samples({name: data[name] for name in NAMES[:4]}, frequency=frequency)
    device = rfunc.Samples({"gamma_prime": data["gamma_prime"]}, frequency=frequency)
    return rfunc.evaluate(own_deembed, two_port, device).region.area


def with_gtc(data, points):
    areas = []
    for k in range(points):
        two_port = GTC.type_a.multi_estimate_complex([data[name][:, k].tolist() for name in NAMES[:4]])
        gamma = own_deembed(*two_port, GTC.type_a.estimate(data["gamma_prime"][:, k].tolist()))
        v, dof = gamma.v, gamma.df
        areas.append(math.pi * dof * (0.05 ** (-2 / (dof - 1)) - 1) * math.sqrt(v.rr * v.ii - v.ri**2))
    return areas


def main():
    small = readings(10_001, 10)
    np.testing.assert_allclose(with_rfunc(small)[:50], with_gtc(small, 50), rtol=1e-6)
    for data in (small, readings(100_001, 10)):
        points, work = data["s11"].shape[1], partial(with_rfunc, data)
        gtc, seconds = median_seconds(partial(with_gtc, data, 100), work)
        print(
            f"{points} points: {seconds * 1e3:.1f} ms and {peak_megabytes(work):.0f} MB; "
            f"GTC {gtc / 100 * 1e6:.0f} µs a point; {gtc / 100 * points / seconds:.0f} × GTC"
        )

    scenario, random = Scenario(0.5, 8, 1.0, 0.6, 0.3, 0), generator(0)
    gtc, trials, draws = median_seconds(
        partial(with_gtc, readings(100, 8), 100),
        partial(run_scenario, scenario, 10_000, 0),
        partial(random.standard_normal, (80, 2500)),
    )
    gtc, trial, draws = gtc / 100, trials / 10_000, draws / 2500
    print(f"GTC, 8 repeats: {gtc * 1e6:.0f} µs. 80 normal numbers: {draws * 1e6:.2f} µs")
    print(f"A trial of three methods: {trial * 1e6:.2f} µs, {gtc / trial:.0f} × GTC, {trial / draws:.1f} × the draws")
    for trials in (10_000, 1_000_000):
        memory = peak_megabytes(partial(run_scenario, scenario, trials, 0))
        print(f"A scenario of {trials} trials: {memory:.0f} MB")


if __name__ == "__main__":
    main()
