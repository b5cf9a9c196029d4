"""Wraps one clingo Control: its grounding, scripts, theories and searches."""
