"""Benchmarks of hybrid. Run `python -m benchmarks --help`."""
