"""Upper bounds: covers that are found greedily and improved by local search."""
