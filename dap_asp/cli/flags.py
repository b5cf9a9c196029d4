"""Reads a command line that mixes the debugger's flags with clingo's, and makes the options of a launch."""

import os
import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from difflib import get_close_matches
from itertools import islice

from dap_asp.cli.parsers import COMMAND_NAMES, PROGRAM_COMMANDS, command_parser, main_parser
from dap_asp.values import clingo_args, limits
from dap_asp.values.errors import DebuggerError
from dap_asp.values.options import Options

STDIN = "(stdin)"
_LEAST_SIMILARITY = 0.8


def parse(words: list[str]) -> Namespace:
    """Files and options may come in any order. Options that are not the debugger's go to `clingo_args`."""
    if words and not clingo_args.is_option(words[0]) and words[0] not in COMMAND_NAMES:
        main_parser().exit(2, f"{_on_unknown_command(words[0])}\n")
    name = main_parser().parse_args(words[:1]).command
    command = command_parser(name)
    if name == "record" and not {"-o", "--output"}.isdisjoint(words[2:]) and not clingo_args.is_option(words[1]):
        command.exit(2, "Write -o FILE before the script. The words after the script are the application's own.\n")
    if name not in PROGRAM_COMMANDS:
        return command.parse_args(words[1:], Namespace(command=name))
    try:
        own, others = _sorted_out(command, words[1:])
    except DebuggerError as error:
        command.exit(2, f"{error}\n")
    flags = command.parse_intermixed_args(own, Namespace(command=name, clingo_args=others))
    if not flags.program and name == "test" and len(flags.cases) + len(flags.reference or ()) > 1:
        command.exit(2, "Write the program's files before --case and --reference, or `-` for standard input.\n")
    if not flags.program and (sys.stdin is None or sys.stdin.isatty()):
        command.error("name the program's files")
    return flags


def _on_unknown_command(word: str) -> str:
    if os.path.isfile(word):
        return f"Write a command before the file, as in `dap-asp check {word}`."
    similar = get_close_matches(word, COMMAND_NAMES, 1)
    advice = f"Did you mean `{similar[0]}`?" if similar else "`dap-asp --help` lists them."
    return f"There is no command `{word}`. {advice}"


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
            _refuse_a_misspelt_flag(word, [one for one in actions if one.startswith("--")])
            others += [word, *islice(remaining, clingo_args.takes_next_word(word))]
    return own, others


def _refuse_a_misspelt_flag(word: str, flags: list[str]) -> None:
    """With one dash, clingo would take the first letter as an option, and the others as its value."""
    written = word.partition("=")[0]
    if f"-{written}" in flags:
        raise DebuggerError(f"The option {written} is unknown. Did you mean -{written}, with two dashes?")
    is_for_clingo = clingo_args.is_known(written[2:]) or any(
        one.startswith(written[2:]) for one in clingo_args.NEEDS_VALUE
    )
    if written.startswith("--") and not is_for_clingo:
        known = [*flags, *(f"--{name}" for name in clingo_args.NEEDS_VALUE)]
        for similar in get_close_matches(written, known, 1, _LEAST_SIMILARITY):
            raise DebuggerError(f"The option {written} is unknown. Did you mean {similar}?")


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
