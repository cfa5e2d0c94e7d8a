"""The text of each format that is written."""
