"""Certificates. `making` and `core_proofs` need solvers; the rest needs nothing but `core`."""
