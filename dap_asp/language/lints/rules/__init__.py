"""Lints on the form of one rule."""
