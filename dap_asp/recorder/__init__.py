"""Writes down what a Python application gives clingo. docs/recordings.md describes the file.

It runs in the application's own interpreter, so it uses nothing but clingo and the standard library of Python 3.9.
Only `starting.py`, `guard.py` and `jobs.py` run on the debugger's side.
"""

FORMAT = "dap-asp recording"
VERSION = 2
NO_MAIN = 3  # the exit status if a program's scripts turn out to have no main function

# A name that clingo cannot read, such as new-york, can be replayed if a printed term shows where it begins and ends.
ODD_NAME = r"""[^\W\d][^(),"\r\n]*"""
