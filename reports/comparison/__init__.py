"""Several results of one problem, side by side."""
