"""Certificates: `making` needs a solver; `form` and `checking` need nothing but `core`."""
