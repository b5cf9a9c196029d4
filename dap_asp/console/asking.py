"""Commands that explain, and those that write files."""

import re
from functools import partial

from dap_asp.console.base import Command, Context, filter_of, number, required, tree_reply, unquoted
from dap_asp.diagnosis import questions
from dap_asp.explain.entries import Entry, paged
from dap_asp.launching.pictures import draw, write_picture
from dap_asp.source.diagnostics import without_strings_and_comments
from dap_asp.source.fragments import parse_filter
from dap_asp.values import Reply
from dap_asp.words import counted


def _ask(is_why: bool, context: Context, text: str) -> Reply:
    computation, text = context.launch.computation, required(text, "an atom, or a rule as FILE:LINE")
    if is_why and text.startswith("not "):
        return _ask(False, context, text[4:].strip())
    if not re.search(r"^\d|:\d+(?:[-:]\d+)?(?:\s|$)", without_strings_and_comments(text)):
        return context.tree((questions.why if is_why else questions.why_not)(computation, context.node, text))
    (rules, rest), ask = context.rules(text), questions.why_rule if is_why else questions.why_not_rule
    entries = paged(rules, lambda rule: ask(computation, context.node, rule, parse_filter(filter_of(rest))))
    return context.tree(entries[0] if len(rules) == 1 else Entry(counted(len(rules), "rule"), None, lambda: entries))


def _more(context: Context, text: str) -> Reply:
    return tree_reply(context.folds.unfold(number(text, "the folded part", context.folds.count)))


def _save(context: Context, text: str) -> Reply:
    context.launch.save(name := unquoted(required(text, "the file to write")))
    moves = len(context.launch.computation.tree.nodes) - 1
    return Reply(f"Saved {counted(moves, 'move')} to {name}.")


def _picture(context: Context, text: str) -> Reply:
    options = context.launch.options
    path = options.path(unquoted(required(text, "the file to write")))
    paths = write_picture(draw(context.launch.computation, options, context.node), path)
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
        lambda context, _: context.tree(questions.conflict(context.launch.computation, context.node)),
    ),
    Command("more N", "Open a folded part of an answer.", _more),
    Command("save FILE", "Write the tree of states.", _save),
    Command("picture FILE", "Write the state's picture as .svg, .png, .pdf or .dot.", _picture),
]
