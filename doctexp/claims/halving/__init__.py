"""What is not from the paper: the method `halving`, and the choices that `fpt` may make."""
