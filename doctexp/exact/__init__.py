"""Exact solvers, their encodings, and certificates."""
