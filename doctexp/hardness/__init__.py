"""The gadgets and reductions of the hardness proofs."""
