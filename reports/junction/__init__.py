"""The results of the junction commands."""
