"""The results of `railsat periodic`."""
