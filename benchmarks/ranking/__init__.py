"""Fits and measures the weights by which suspects and repairs are ranked."""
