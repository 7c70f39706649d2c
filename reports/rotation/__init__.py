"""Rotation results as tables, sheets, a page and a GTFS feed."""
