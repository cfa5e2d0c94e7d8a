"""Step 1: from a path to text. Packing, character sets and line ends."""
