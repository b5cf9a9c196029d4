"""Runs clingo's grounder and solver, and reads the table of instances from them."""
