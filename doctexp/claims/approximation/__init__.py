"""The statements of Section 5, on the approximation."""
