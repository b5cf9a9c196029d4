"""Wraps the members of clingo's API, so that each use is recorded or reported."""
