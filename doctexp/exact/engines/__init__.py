"""The solvers that `auto` runs on the parts of a kernel."""
