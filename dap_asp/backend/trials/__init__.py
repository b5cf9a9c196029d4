"""Runs edited programs and test cases in a child process."""
