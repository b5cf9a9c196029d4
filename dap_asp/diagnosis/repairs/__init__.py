"""Small edits of a program's text, how likely each is, and what clingo says to it."""
