"""Reads programs that may have any number of errors, as they do while they are written. It runs no code."""
