"""Finds out which rules cost the grounder most."""
