"""Lower bounds: odd cycles and cliques that share out the weights of the vertices."""
