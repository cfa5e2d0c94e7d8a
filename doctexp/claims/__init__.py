"""The ledger: each statement of the paper as a check."""
