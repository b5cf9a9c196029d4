"""Proposals, moves, stops and breakpoints."""
