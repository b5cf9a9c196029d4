"""The console's commands, by name and by abbreviation."""

from dap_asp.session.console import asking, breaking, looking, moving
from dap_asp.session.console.base import Command, Context
from dap_asp.values.errors import DebuggerError
from dap_asp.values.states import Reply

_SYNTAX = """\
RULE is FILE:LINE, FILE:LINE:COLUMN, FILE:FIRST-LAST, a whole FILE, or a LINE of the current file.
FILTER is a clingo body over the rule's variables and the true atoms, such as `X > 2, n(X+1)` or `X=1. Y=2`.
Anything else is evaluated: `p(1)` gives true, false or undecided, and `p(X), X > 1` its matches."""


def _help(_: Context, text: str) -> Reply:
    if text:
        if text not in COMMANDS:
            raise DebuggerError(f"There is no command `{text}`. `help` lists them.")
        command = COMMANDS[text]
        aliases = f" Also: {', '.join(command.aliases)}." if command.aliases else ""
        terms = [line for line in _SYNTAX.splitlines() if line.split()[0] in command.usage]
        return Reply("\n".join([command.usage, f"    {command.summary}{aliases}", *terms]))
    lines = []
    for title, commands in GROUPS.items():
        lines.append(title)
        for command in commands:
            gap = "\n" + " " * 32 if len(command.usage) > 28 else ""
            lines.append(f"  {command.usage + gap:30}{command.summary}")
    return Reply("\n".join([*lines, "", _SYNTAX]))


GROUPS = {
    "Moving": moving.COMMANDS,
    "Looking": looking.COMMANDS,
    "Stopping": breaking.COMMANDS,
    "Asking and saving": [*asking.COMMANDS, Command("help [COMMAND]", "List the commands, or describe one.", _help)],
}
COMMANDS = {name: one for commands in GROUPS.values() for one in commands for name in (one.name, *one.aliases)}
