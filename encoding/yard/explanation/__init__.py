"""Minimal conflicts, their causes in a planner's terms, and repairs."""
