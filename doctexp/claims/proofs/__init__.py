"""The gadget lemmas for every n and k, proved by an SMT solver."""
