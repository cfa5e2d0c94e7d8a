"""The labeled digraph, its colorful walks, and what every solver shares."""
