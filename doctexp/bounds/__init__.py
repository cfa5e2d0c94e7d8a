"""Kernel rules, heuristic covers and combinatorial lower bounds. No solver is used here."""
