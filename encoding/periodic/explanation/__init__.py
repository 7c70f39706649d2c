"""Conflicts in a planner's words, and their repairs."""
