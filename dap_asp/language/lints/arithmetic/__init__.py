"""Lints on numbers and arithmetic."""
