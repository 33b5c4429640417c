"""Simulated measurements: the coverage check and the paper's study."""
