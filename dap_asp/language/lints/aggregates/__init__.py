"""Lints on aggregates, choices and optimisation."""
