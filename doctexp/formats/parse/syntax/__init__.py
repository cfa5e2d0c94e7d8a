"""What several formats are made of: cells, JSON, XML and numbers."""
