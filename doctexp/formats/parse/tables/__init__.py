"""Tables: one arc a row, or a matrix."""
