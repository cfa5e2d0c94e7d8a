"""Experiment files: reading and checking them. Nothing here runs the code that they name."""
