"""The studies that `doctexp reproduce` runs."""
