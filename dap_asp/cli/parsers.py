"""The commands and their flags. A launch argument is spelt as clingo spells it, where clingo has one."""

from argparse import (
    REMAINDER,
    SUPPRESS,
    Action,
    ArgumentParser,
    ArgumentTypeError,
    Namespace,
    RawDescriptionHelpFormatter,
)
from collections.abc import Collection
from functools import partial
from typing import Any, NamedTuple

from dap_asp import __version__

PROFILE_SECONDS = 15
_HELP_COLUMN = 28


class _Command(NamedTuple):
    summary: str
    usage: str
    example: str
    common: Collection[str] = ()  # The short help lists only these launch arguments. The others have none at all.
    remark: str = ""


_COMMANDS = {
    "check": _Command(
        "print an answer set, or explain why there is none",
        "FILE... [OPTION...]",
        'encoding.lp instance.lp -c n=8 --expect "queen(1,1)"',
        ("--const", "--expect", "--expect-file", "--reject", "--blame", "--optimize"),
    ),
    "debug": _Command(
        "step through a program in the terminal",
        "FILE... [OPTION...]",
        "encoding.lp instance.lp --skip-facts",
        ("--const", "--expect", "--expect-file", "--reject", "--optimize"),
    ),
    "why": _Command(
        "explain why an atom is in an answer set",
        "ATOM FILE... [OPTION...]",
        '"queen(1,2)" queens.lp',
        ("--const", "--expect", "--optimize"),
    ),
    "whynot": _Command(
        "explain why an atom is not in an answer set",
        "ATOM FILE... [OPTION...]",
        '"queen(1,_)" queens.lp',
        ("--const", "--expect", "--optimize"),
    ),
    "lint": _Command(
        "find mistakes without grounding", "FILE... [OPTION...]", "encoding.lp instance.lp", ("--const", "--dialect")
    ),
    "test": _Command(
        "run a program on test cases, and find what is wrong",
        "FILE... --case CASE... [OPTION...]",
        "student.lp --case cases --reference solution.lp",
        ("--const", "--optimize", "--ground-timeout"),
        "A case may have comments such as `% expect: a, not b`, `% reject: p(X), q(X)`,\n`% count: 3` and `% cost: 7`.",
    ),
    "profile": _Command(
        "show which rules make grounding or solving slow",
        "FILE... [OPTION...]",
        "encoding.lp instance.lp",
        ("--const", "--ground-timeout"),
    ),
    "record": _Command(
        "run a Python application, and record what it gives clingo",
        "-o FILE [--python PATH] SCRIPT [ARG...]",
        "-o run.json application.py input.txt",
    ),
    "serve": _Command("run the debug adapter for an editor", "[--port N]", "--port 4711"),
    "lsp": _Command("run the language server for an editor", "[--stdio]", "--stdio"),
}
COMMAND_NAMES = list(_COMMANDS)
PROGRAM_COMMANDS = [name for name, command in _COMMANDS.items() if command.common]


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"`{text}` is not of the form NAME=VALUE")
    return name.strip(), value


def _external(text: str) -> tuple[str, str]:
    atom, _, value = text.rpartition("=")
    return (atom, value) if atom and value.strip().isalpha() else (text, "true")


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise ArgumentTypeError(f"`{text}` is not a whole number")
    return int(text)


def _amount(text: str) -> float:
    try:
        if (amount := float(text)) >= 0:
            return amount
    except ValueError:
        pass
    raise ArgumentTypeError(f"`{text}` is not a positive number")


class _FullHelp(Action):
    def __call__(
        self, parser: ArgumentParser, namespace: Namespace, values: object, option_string: str | None = None
    ) -> None:
        command_parser(parser.prog.split()[-1], lists_all=True).print_help()
        parser.exit()


def _add_launch_arguments(parser: ArgumentParser, name: str, lists_all: bool) -> None:
    def add(*flags: str, help: str, **details: Any) -> None:
        is_listed = lists_all or any(flag in _COMMANDS[name].common for flag in flags)
        parser.add_argument(*flags, help=help if is_listed else SUPPRESS, **details)

    repeated = partial(add, action="append")
    seconds = partial(add, type=_amount, metavar="SECONDS")
    repeated("-c", "--const", dest="consts", type=_assignment, metavar="NAME=VALUE", help="set a constant")
    repeated("--expect", metavar="LITERALS", help="some answer set should have these, as in `a, not b`")
    add("--expect-file", metavar="FILE", help="expect the facts in a file, or clingo's output")
    repeated("--reject", metavar="LITERALS", help="no answer set should have these together")
    repeated("--blame", metavar="FILE", help="look for the reasons in this file only")
    add("--optimize", action="store_true", help="use an optimal answer set, not the first one")
    repeated("--part", "--parts", dest="parts", metavar="PART", help="a #program part to ground (default: base)")
    repeated(
        "--external",
        "--externals",
        dest="externals",
        type=_external,
        metavar="ATOM[=VALUE]",
        help="make an #external atom true, false or free",
    )
    add("--horizon", type=_count, metavar="N", help="the last step to ground under #include <incmode>")
    add("--solve-call", type=_count, metavar="N", help="an application's solve call (default: the last)")
    repeated("--arg", "--args", dest="args", metavar="ARG", help="an argument for a Python application")
    add("--python", metavar="PATH", help="the interpreter that runs the application")
    add("--theory", metavar="NAME", help="clingo-dl, clingcon or clingo-lpx")
    add("--dialect", metavar="NAME", help="the language: clingo, gringo3, dlv or hex")
    add("--semantics", metavar="NAME", help="clingo, or flp (the default for dlv and hex)")
    add("--maxint", type=_count, metavar="N", help="DLV's largest integer")
    repeated("--plugin", "--plugins", dest="plugins", metavar="FILE", help="a Python plugin for HEX")
    add("--resume", metavar="FILE", help="replay a saved computation first")
    add("--visualization", metavar="FILE", help="a clingraph encoding for the `picture` command")
    add("--allow-scripts", action="store_true", help="run Python scripts, applications and plugins")
    if name == "profile":
        seconds("--ground-timeout", help=f"the time limit for each rule (default: {PROFILE_SECONDS})")
    else:
        seconds("--ground-timeout", help="the time limit for grounding (default: 120)")
    seconds("--solve-timeout", help="how long a step waits for the solver (default: 5)")
    seconds("--repair-timeout", help="the time limit for repairs (default: 10; 0: off)")
    add("--memory-limit", type=_amount, metavar="MB", help="the memory limit (default: half the machine's)")
    add("--cwd", metavar="FOLDER", help="where relative paths start")


def _add_own_arguments(parser: ArgumentParser, name: str) -> None:
    add, reference = parser.add_argument, "a program that has the right answer sets"
    if name in ("why", "whynot"):
        add("atom", metavar="ATOM", help="an atom, which may have variables or `_`")
    if name in PROGRAM_COMMANDS:
        add("program", nargs="*", metavar="FILE", help="the files of the program; `-` is standard input")
    if name == "debug":
        add("--no-stop-on-entry", action="store_true", help="begin with `continue`")
        add("--skip-facts", action="store_true", help="begin after the facts")
        add("--case", metavar="FILE", help="debug the failure of this test case")
        add("--reference", action="append", metavar="FILE", help=reference)
    elif name in PROGRAM_COMMANDS:
        add("--json", action="store_true", help="print the result as JSON")
    if name == "test":
        several = partial(add, nargs="+", action="extend")
        several("--case", dest="cases", required=True, metavar="CASE", help="an input file, or a folder of them")
        several("--reference", metavar="FILE", help=reference)
    elif name == "record":
        add("-o", "--output", required=True, metavar="FILE", help="the recording, to be debugged later")
        add("--python", metavar="PATH", help="an interpreter that can run the application")
        add("script", metavar="SCRIPT", help="the application")
        add("args", nargs=REMAINDER, metavar="ARG", help="its arguments")
    elif name == "serve":
        add("--port", type=int, metavar="N", help="listen on this local port (0 for any), not on stdio")
    elif name == "lsp":
        add("--stdio", action="store_true", help="use standard input and output, as it always does")


def command_parser(name: str, lists_all: bool = False) -> ArgumentParser:
    command = _COMMANDS[name]
    parser = ArgumentParser(
        prog=f"dap-asp {name}",
        usage=f"dap-asp {name} {command.usage}",
        description=f"{command.summary[0].upper()}{command.summary[1:]}.",
        epilog=f"{command.remark}\nexample: dap-asp {name} {command.example}".strip(),
        formatter_class=partial(RawDescriptionHelpFormatter, max_help_position=_HELP_COLUMN),
    )
    _add_own_arguments(parser, name)
    if name in PROGRAM_COMMANDS:
        _add_launch_arguments(parser, name, lists_all)
        parser.add_argument(
            "--help-all",
            action=_FullHelp,
            nargs=0,
            default=SUPPRESS,
            help="list all options; most of clingo's work too",
        )
    return parser


def main_parser() -> ArgumentParser:
    """It reads only the command's name, which is the first word."""
    lines = [f"  {name:<9}{command.summary}" for name, command in _COMMANDS.items()]
    parser = ArgumentParser(
        prog="dap-asp",
        usage="dap-asp COMMAND [ARGUMENT...]",
        description="\n".join(["A stepping debugger for answer-set programs.", "", "commands:", *lines]),
        epilog="example: dap-asp check encoding.lp instance.lp\n`dap-asp COMMAND --help` describes a command.",
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"dap-asp {__version__}")
    parser.add_argument("command", metavar="COMMAND", choices=_COMMANDS, help=SUPPRESS)
    return parser
