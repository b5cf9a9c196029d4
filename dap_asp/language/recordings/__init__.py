"""Reads what a Python application has given to clingo as a program."""
