"""Commands that explain, and those that write files."""

import re
from functools import partial

from dap_asp.debugger import questions
from dap_asp.debugger.commands.base import Command, Context, Reply, filter_of, number, required, unquoted
from dap_asp.debugger.debugger import restriction
from dap_asp.errors import DebuggerError
from dap_asp.explain.entries import Entry, counted, paged
from dap_asp.source.diagnostics import without_strings_and_comments


def _ask(is_why: bool, context: Context, text: str) -> Reply:
    computation, text = context.debugger.computation, required(text, "an atom, or a rule as FILE:LINE")
    if is_why and text.startswith("not "):
        return _ask(False, context, text[4:].strip())
    if not re.search(r"^\d|:\d+(?:[-:]\d+)?(?:\s|$)", without_strings_and_comments(text)):
        return context.tree((questions.why if is_why else questions.why_not)(computation, context.node, text))
    (rules, rest), ask = context.rules(text), questions.why_rule if is_why else questions.why_not_rule
    entries = paged(rules, lambda rule: ask(computation, context.node, rule, restriction(filter_of(rest))))
    return context.tree(entries[0] if len(rules) == 1 else Entry(counted(len(rules), "rule"), None, lambda: entries))


def _more(context: Context, text: str) -> Reply:
    index = number(text, "the folded part", len(context.folds))
    if not 1 <= index <= len(context.folds):
        raise DebuggerError("There is no such folded part. They are marked [+N].")
    return context.tree(context.folds[index - 1])


def _save(context: Context, text: str) -> Reply:
    context.debugger.save(name := unquoted(required(text, "the file to write")))
    moves = len(context.debugger.computation.tree.nodes) - 1
    return Reply(f"Saved {counted(moves, 'move')} to {name}.")


def _picture(context: Context, text: str) -> Reply:
    from dap_asp.debugger.pictures import draw, write_picture

    options = context.debugger.options
    path = options.path(unquoted(required(text, "the file to write")))
    paths = write_picture(draw(context.debugger.computation, options, context.node), path)
    return Reply(f"Wrote {', '.join(map(str, paths))}." if paths else "The picture of this state is empty.")


COMMANDS = [
    Command("why ATOM | RULE [FILTER]", "Show how an atom is derived, or why a rule is active.", partial(_ask, True)),
    Command(
        "whynot ATOM | RULE [FILTER]",
        "Show what keeps an atom from being true, or a rule from being active.",
        partial(_ask, False),
    ),
    Command(
        "conflict",
        "Show a minimal set of rules and choices that leaves no answer set.",
        lambda context, _: context.tree(questions.conflict(context.debugger.computation, context.node)),
    ),
    Command("more N", "Open a folded part of an answer.", _more),
    Command("save FILE", "Write the tree of states.", _save),
    Command("picture FILE", "Write the state's picture as .svg, .png, .pdf or .dot.", _picture),
]
