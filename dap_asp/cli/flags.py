"""The launch arguments as flags, spelled as clingo spells them where it has one."""

import os
import sys
from argparse import REMAINDER, ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from itertools import islice

from dap_asp import __version__
from dap_asp.values import clingo_args, limits
from dap_asp.values.errors import DebuggerError
from dap_asp.values.options import Options

STDIN = "(stdin)"
PROFILE_SECONDS = 15
_CLINGO = "clingo's own options work too, such as -W, --time-limit, --opt-mode, --heuristic and --configuration."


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


def _parsers() -> tuple[ArgumentParser, dict[str, ArgumentParser]]:
    shared = ArgumentParser(add_help=False)
    add = shared.add_argument
    add("program", nargs="*", metavar="FILE", help="the files of the program; `-` is standard input")
    add("-c", "--const", dest="consts", action="append", type=_assignment, metavar="NAME=VALUE", help="set a constant")
    add("--part", "--parts", dest="parts", action="append", metavar="PART", help="a #program part to ground (base)")
    add("--external", "--externals", dest="externals", action="append", type=_external, metavar="ATOM[=VALUE]",
        help="make an #external atom true, false or free")  # fmt: skip
    add("--horizon", type=_count, metavar="N", help="the last step to ground under #include <incmode>")
    add("--solve-call", type=_count, metavar="N", help="which solve call of an application to debug (the last)")
    add("--arg", "--args", dest="args", action="append", metavar="ARG", help="an argument for a Python application")
    add("--python", metavar="PATH", help="the interpreter that runs it")
    add("--theory", metavar="NAME", help="the solver for theory atoms: clingo-dl, clingcon or clingo-lpx")
    add("--dialect", metavar="NAME", help="the language of the files: clingo, gringo3, dlv or hex")
    add("--semantics", metavar="NAME", help="clingo, or flp, which is the default for dlv and hex")
    add("--maxint", type=_count, metavar="N", help="DLV's largest integer")
    add("--plugin", "--plugins", dest="plugins", action="append", metavar="FILE", help="a Python plugin for HEX")
    add("--expect", action="append", metavar="LITERAL", help="`a` or `not b`, which the answer set must satisfy")
    add("--expect-file", metavar="FILE", help="expected facts, or clingo's saved output")
    add("--reject", action="append", metavar="LITERALS", help="literals that no answer set should have together")
    add("--blame", action="append", metavar="FILE", help="trust the other files, and find the reasons in this one")
    add("--optimize", action="store_true", help="guide to an optimal answer set")
    add("--resume", metavar="FILE", help="replay a saved computation first")
    add("--visualization", metavar="FILE", help="an encoding in clingraph's format, for the `picture` command")
    add("--allow-scripts", action="store_true", help="run #script (python) blocks")
    add("--ground-timeout", type=_amount, metavar="SECONDS", help="stop grounding after this time (120)")
    add("--solve-timeout", type=_amount, metavar="SECONDS", help="how long a step waits for the solver (5)")
    add("--repair-timeout", type=_amount, metavar="SECONDS", help="how long to search for repairs (10; 0 for not)")
    add("--memory-limit", type=_amount, metavar="MB", help="stop grounding at this size (half the machine's memory)")
    add("--cwd", metavar="FOLDER", help="where relative paths start")

    main = ArgumentParser(prog="dap-asp", description="A stepping debugger for answer-set programs.")
    main.add_argument("--version", action="version", version=f"dap-asp {__version__}")
    commands = main.add_subparsers(dest="command", required=True, metavar="COMMAND")
    serve = commands.add_parser("serve", help="be the debug adapter of an editor")
    serve.add_argument("--port", type=int, help="listen on this loopback port (0 for any) instead of using stdio")
    debug = commands.add_parser(
        "debug", parents=[shared], help="step through a program in the terminal", epilog=_CLINGO
    )
    debug.add_argument("--no-stop-on-entry", action="store_true", help="begin with `continue`")
    debug.add_argument("--skip-facts", action="store_true", help="begin with `facts`")
    check = commands.add_parser(
        "check", parents=[shared], help="print an answer set, or explain why there is none", epilog=_CLINGO
    )
    check.add_argument("--json", action="store_true", help="print the result as JSON")
    asking = {}
    for name, verb in (("why", "is"), ("whynot", "is not")):
        atom = ArgumentParser(add_help=False)
        atom.add_argument("atom", metavar="ATOM", help="an atom, which may have variables or `_`")
        asking[name] = commands.add_parser(
            name, parents=[atom, shared], help=f"explain why an atom {verb} in an answer set"
        )
        asking[name].add_argument("--json", action="store_true", help="print the result as JSON")
    test = commands.add_parser(
        "test", parents=[shared], help="run a program on cases, and find what is wrong", epilog=_CLINGO
    )
    test.add_argument("--case", dest="cases", nargs="+", action="extend", required=True, metavar="CASE",
                      help="an input file, or a folder of them")  # fmt: skip
    debug.add_argument("--case", metavar="FILE", help="a test case, whose failure is to be debugged")
    debug.add_argument("--reference", action="append", metavar="FILE", help="a program with the right answer sets")
    test.add_argument(
        "--reference", nargs="+", action="extend", metavar="FILE", help="a program with the right answer sets"
    )
    test.add_argument("--json", action="store_true", help="print the result as JSON")
    profile = commands.add_parser(
        "profile",
        parents=[shared],
        help="list the rules by what they cost the grounder",
        epilog=f"Here --ground-timeout holds for each rule, and is {PROFILE_SECONDS} seconds unless it is given.",
    )
    profile.add_argument("--json", action="store_true", help="print the result as JSON")
    lint = commands.add_parser("lint", parents=[shared], help="find mistakes without grounding")
    lint.add_argument("--json", action="store_true", help="print the result as JSON")
    lsp = commands.add_parser("lsp", help="be the language server of an editor")
    lsp.add_argument("--stdio", action="store_true", help="accepted because clients send it; there is no other way")
    record = commands.add_parser("record", help="run a Python application, and write down what it gives clingo")
    record.add_argument("-o", "--output", required=True, metavar="FILE", help="the recording, to be debugged later")
    record.add_argument("--python", metavar="PATH", help="an interpreter that has clingo and the application")
    record.add_argument("script", metavar="SCRIPT")
    record.add_argument("args", nargs=REMAINDER, metavar="ARG")
    return main, {"debug": debug, "check": check, "test": test, "profile": profile, "lint": lint, **asking}


def parse(words: list[str]) -> Namespace:
    """Files and options may come in any order. Options that are not the debugger's go to `clingo_args`."""
    main, commands = _parsers()
    if not words or words[0] not in commands:
        return main.parse_args(words)
    command = commands[words[0]]
    try:
        own, others = _sorted_out(command, words[1:])
    except DebuggerError as error:
        command.exit(2, f"{error}\n")
    flags = command.parse_intermixed_args(own, Namespace(command=words[0], clingo_args=others))
    if not flags.program and (sys.stdin is None or sys.stdin.isatty()):
        command.error("name the program's files")
    return flags


def _sorted_out(command: ArgumentParser, words: list[str]) -> tuple[list[str], list[str]]:
    actions, remaining = command._option_string_actions, iter(words)
    own: list[str] = []
    others: list[str] = []
    for word in remaining:
        name = word.partition("=")[0] if word.startswith("--") else word[:2]
        matching = [name] if name in actions else [one for one in actions if one.startswith(name)]
        if word == "--":
            own += [word, *remaining]
        elif not clingo_args.is_option(word):
            (others if word.isdigit() and not os.path.exists(word) else own).append(word)
        elif matching and (name in actions or not clingo_args.is_known(name[2:])):
            own += [word, *islice(remaining, word == name and actions[matching[0]].nargs is None)]
        else:
            others += [word, *islice(remaining, clingo_args.takes_next_word(word))]
    return own, others


def options_of(flags: Namespace) -> Options:
    given = {name: value for name in Options.__dataclass_fields__ if (value := getattr(flags, name, None)) is not None}
    given.update(consts=dict(flags.consts or []), externals=dict(flags.externals or []))
    given.update(program=[STDIN if name == "-" else name for name in flags.program or ["-"]])
    options = Options(**given)
    return replace(
        options, contents={name: _piped(options, name) for name in given["program"] if _is_pipe(options, name)}
    )


def _is_pipe(options: Options, name: str) -> bool:
    return name in (STDIN, "/dev/stdin") or name.startswith("/dev/fd/") or options.path(name).is_fifo()


def _piped(options: Options, name: str) -> bytes:
    """The worker does not share this process's pipes."""
    try:
        with open(sys.stdin.fileno() if name == STDIN else options.path(name), "rb", closefd=name != STDIN) as stream:
            data = stream.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise DebuggerError(f"{name} cannot be read: {error.strerror}.") from None
    if len(data) > limits.FILE_BYTES:
        raise DebuggerError(f"{name} is larger than the limit of {limits.FILE_BYTES // limits.MEGABYTE} MB.")
    return data
