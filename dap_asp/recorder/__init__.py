"""Writes down what a Python application gives clingo. docs/recordings.md describes the file.

It runs in the application's own interpreter, so it uses nothing but clingo and the standard library.
"""

FORMAT = "dap-asp recording"
VERSION = 1
