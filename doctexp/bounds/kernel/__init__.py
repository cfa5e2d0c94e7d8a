"""Rules that shrink an instance and keep its optimum, and the parts that they leave."""
