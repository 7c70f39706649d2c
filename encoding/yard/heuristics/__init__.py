"""Ways to find a plan without solving the whole formula."""
