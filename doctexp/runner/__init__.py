"""Experiments: their files, the workers that run them, and the store of runs."""
