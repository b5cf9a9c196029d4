"""Asks clingo's solver for guides, completions, jumps and conflicts."""
