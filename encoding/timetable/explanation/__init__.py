"""Minimal conflicts, and the repairs that resolve them."""
