"""Restrictions, which can only find plans."""
