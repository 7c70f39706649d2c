"""A junction as a packing of paths, and as named rules for explanations."""
