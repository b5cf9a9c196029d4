"""Runs a program on test cases."""
