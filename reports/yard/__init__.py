"""Yard results: tables, JSON, the operator's workbook and a page."""
