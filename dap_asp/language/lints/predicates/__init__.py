"""Lints on the names of predicates, and on what defines them."""
