"""Lints on directives."""
