"""Step 3: from text to a plain record. Every row is used, or skipped for a stated reason."""
