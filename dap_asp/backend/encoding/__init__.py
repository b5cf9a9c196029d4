"""Writes instances of the table as a ground program for clingo's solver."""
