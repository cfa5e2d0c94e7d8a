"""The formats of graph tools."""
