"""Runs the Python plugins of HEX programs."""
