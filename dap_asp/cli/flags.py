"""The launch arguments as flags, spelled as clingo spells them where it has one."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from dap_asp import __version__
from dap_asp.options import Options


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"`{text}` is not of the form NAME=VALUE")
    return name.strip(), value


def _external(text: str) -> tuple[str, str]:
    atom, _, value = text.rpartition("=")
    return (atom, value) if atom and value.strip().isalpha() else (text, "true")


def _amount(text: str) -> float:
    try:
        if (amount := float(text)) >= 0:
            return amount
    except ValueError:
        pass
    raise ArgumentTypeError(f"`{text}` is not a positive number")


def parser() -> ArgumentParser:
    shared = ArgumentParser(add_help=False)
    add = shared.add_argument
    add("program", nargs="+", metavar="FILE", help="the files of the program")
    add("-c", "--const", dest="consts", action="append", type=_assignment, metavar="NAME=VALUE", help="set a constant")
    add("--part", "--parts", dest="parts", action="append", metavar="PART", help="a #program part to ground (base)")
    add("--external", "--externals", dest="externals", action="append", type=_external, metavar="ATOM[=VALUE]",
        help="make an #external atom true, false or free")  # fmt: skip
    add("--expect", action="append", metavar="LITERAL", help="`a` or `not b`, which the answer set must satisfy")
    add("--expect-file", metavar="FILE", help="expected facts, or clingo's saved output")
    add("--optimize", action="store_true", help="guide to an optimal answer set")
    add("--opt-mode", choices=["opt", "ignore"], help="as in clingo: `opt` is --optimize")
    add("--resume", metavar="FILE", help="replay a saved computation first")
    add("--visualization", metavar="FILE", help="an encoding in clingraph's format, for the `picture` command")
    add("--allow-scripts", action="store_true", help="run #script (python) blocks")
    add("--ground-timeout", type=_amount, metavar="SECONDS", help="stop grounding after this time (120)")
    add("--solve-timeout", type=_amount, metavar="SECONDS", help="how long a step waits for the solver (5)")
    add("--memory-limit", type=_amount, metavar="MB", help="stop grounding at this size (half the machine's memory)")
    add("--cwd", metavar="FOLDER", help="where relative paths start")

    main = ArgumentParser(prog="dap-asp", description="A stepping debugger for answer-set programs.")
    main.add_argument("--version", action="version", version=f"dap-asp {__version__}")
    commands = main.add_subparsers(dest="command", required=True, metavar="COMMAND")
    serve = commands.add_parser("serve", help="be the debug adapter of an editor")
    serve.add_argument("--port", type=int, help="listen on this loopback port (0 for any) instead of using stdio")
    debug = commands.add_parser("debug", parents=[shared], help="step through a program in the terminal")
    debug.add_argument("--no-stop-on-entry", action="store_true", help="begin with `continue`")
    check = commands.add_parser("check", parents=[shared], help="print an answer set, or explain why there is none")
    check.add_argument("--json", action="store_true", help="print the result as JSON")
    return main


def options_of(flags: Namespace) -> Options:
    given = {name: value for name in Options.__dataclass_fields__ if (value := getattr(flags, name)) is not None}
    given.update(consts=dict(flags.consts or []), externals=dict(flags.externals or []))
    return Options(**{**given, "optimize": flags.optimize or flags.opt_mode == "opt"})
