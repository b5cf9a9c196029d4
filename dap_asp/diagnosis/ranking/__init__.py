"""Ranks the statements that may be at fault."""
