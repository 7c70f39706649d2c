"""Per problem: from an instance to named rules, back to a plan, and its own bounds and short cuts."""
