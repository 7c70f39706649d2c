"""Weighted packing: choose columns so that no row holds more than its limit, for ranked objectives."""
