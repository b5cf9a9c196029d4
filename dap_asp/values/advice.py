"""Advice names a launch argument as the user gives it: by its flag in a terminal, and by its key in an editor."""

import os
import re

# A process serves one front. Its workers inherit the variable, and so they word their messages alike.
_VARIABLE = "DAP_ASP_FRONT"
_TERMINAL = "terminal"
_FLAGS = {"parts": "--part", "externals": "--external", "plugins": "--plugin", "args": "--arg"}


def set_front(is_terminal: bool) -> None:
    os.environ[_VARIABLE] = _TERMINAL if is_terminal else "editor"


def named(argument: str) -> str:
    """`argument` is a key of launch.json, such as `groundTimeout`, or an option of clingo."""
    if argument.startswith("-"):
        return argument
    if os.environ.get(_VARIABLE) != _TERMINAL:
        return f"`{argument}`"
    return _FLAGS.get(argument) or "--" + re.sub("[A-Z]", lambda capital: f"-{capital[0].lower()}", argument)


def given(argument: str, value: str = "") -> str:
    """Returns a clause that tells the user to give the argument. One without a value is a switch."""
    if os.environ.get(_VARIABLE) == _TERMINAL:
        return f"add {named(argument)} {value}".rstrip()
    return f"set {named(argument)} to {value or 'true'}"
