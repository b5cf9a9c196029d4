"""Lints on constants, and on the kinds of arguments."""
