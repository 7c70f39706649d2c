"""Junctions: the public set-packing files, and synthetic ones of the published size."""
