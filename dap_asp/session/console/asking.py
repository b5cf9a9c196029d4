"""Commands that explain, and those that write files."""

import re
from functools import partial

from dap_asp.backend.pictures import draw, write_picture
from dap_asp.backend.solving.queries import query_of
from dap_asp.diagnosis import what_if
from dap_asp.diagnosis.profiles import profile_of
from dap_asp.diagnosis.why import why, why_not, why_not_rule, why_rule
from dap_asp.explanation.entries import Entry, paged
from dap_asp.language.syntax.tokens import one_line, without_strings_and_comments
from dap_asp.session.console.base import Command, Context, filter_of, number, required, tree_reply, unquoted
from dap_asp.values.errors import DebuggerError
from dap_asp.values.results import COSTLIEST
from dap_asp.values.states import Reply
from dap_asp.values.words import counted

LISTED_ANSWERS = 10


_NO_QUESTION = "No question can tell these suspects apart. Step through them, or use `try without RULE`."
_NO_FURTHER_QUESTION = "There is no further question. Type `repairs` to see the edits that help."


def _ask(is_why: bool, context: Context, text: str) -> Reply:
    computation, text = context.launch.computation, required(text, "an atom, or a rule as FILE:LINE")
    if is_why and text.startswith("not "):
        return _ask(False, context, text[4:].strip())
    if not re.search(r"^\d|:\d+(?:[-:]\d+)?(?:\s|$)", without_strings_and_comments(text)):
        return context.tree((why if is_why else why_not)(computation, context.node, text))
    (rules, rest), ask = context.statements(text), why_rule if is_why else why_not_rule
    entries = paged(rules, lambda rule: ask(computation, context.node, rule, context.launch.filter(filter_of(rest))))
    return context.tree(entries[0] if len(rules) == 1 else Entry(counted(len(rules), "rule"), None, lambda: entries))


def _conflict(context: Context, text: str) -> Reply:
    if text not in ("", "all"):
        raise DebuggerError(f"`conflict` takes only the word `all`, but it was given `{text}`.")
    return context.tree(context.examiner.all_conflicts() if text else context.examiner.reasons(context.node))


def _try(context: Context, text: str) -> Reply:
    word, _, rest = text.partition(" ")
    if word not in ("with", "without") or not rest.strip():
        raise DebuggerError("Write `try without RULE...`, such as `try without 4`, or `try with STATEMENTS`.")
    if word == "with":
        return context.tree(what_if.with_statements(context.launch.computation, rest.strip()))
    rules: list[int] = []
    while rest:
        more, rest = context.statements(rest)
        rules += more
    return context.tree(what_if.without(context.launch.computation, rules))


def _with_advice(reply: Reply, *sentences: str) -> Reply:
    return reply._replace(text="\n".join([reply.text, *sentences]))


def _repairs(context: Context, text: str) -> Reply:
    if found := re.fullmatch(r"apply\s+(.+)", text):
        repair = context.examiner.apply(number(found[1], "the repair"))
        before = [f"  was  {one_line(one.text)}" for one in repair.originals if not repair.text.startswith("add ")]
        heading = f"The repair is written to {repair.place}, and the program has been read again."
        return Reply("\n".join([heading, *before, f"  now  {repair.text}"]))
    if text not in ("", "all"):
        raise DebuggerError("Write `repairs`, `repairs all`, or `repairs apply N`.")
    findings, advice = context.examiner.findings(), []
    if text:
        context.examiner.allow_unlikely_repairs()
    if findings.repairs or (text and findings.other_repairs):
        advice.append("`repairs apply N` writes one to its file.")
    if findings.other_repairs and not text:
        advice.append("`repairs all` also lists the unlikely ones.")
    return _with_advice(tree_reply(findings.repair_tree(with_others=bool(text))), *advice)


def _suspects(context: Context, _: str) -> Reply:
    findings = context.examiner.findings()
    reply = tree_reply(findings.suspect_tree())
    if findings.can_ask and not findings.is_decided:
        return _with_advice(reply, "Type `ask` for a question that tells them apart.")
    return reply


def _question(context: Context, text: str) -> Reply:
    examiner = context.examiner
    if text not in ("", "yes", "no", "y", "n", "true", "false"):
        raise DebuggerError("Write `ask`, and then answer with `ask yes` or `ask no`.")
    if text:
        examiner.answer(text in ("yes", "y", "true"))
    if (atom := examiner.question()) is not None:
        sentence = f"Should {atom} be true in the answer set that you have in mind? Type `ask yes` or `ask no`."
    else:
        sentence = _NO_FURTHER_QUESTION if examiner.findings().is_decided else _NO_QUESTION
    return _with_advice(tree_reply(examiner.findings().suspect_tree()), sentence) if text else Reply(sentence)


def _answers(context: Context, text: str) -> Reply:
    found = context.examiner.answers(number(text, "how many to list", LISTED_ANSWERS))
    reply = context.tree(found.entry(context.program))
    query = query_of(context.launch.computation.solver)
    lines = [reply.text, str(query or ""), "`follow N` steps to one." if found.first else ""]
    return reply._replace(text="\n".join(filter(None, lines)))


def _follow(context: Context, text: str) -> Reply:
    context.examiner.follow(chosen := number(text, "the answer set"))
    return Reply(f"The proposed steps now lead to answer set {chosen}.")


def _profile(context: Context, text: str) -> Reply:
    return tree_reply(
        profile_of(context.program.grounder, context.launch.options).tree(number(text, "how many to list", COSTLIEST))
    )


def _more(context: Context, text: str) -> Reply:
    return tree_reply(context.folds.unfold(number(text, "the folded part", context.folds.count)))


def _save(context: Context, text: str) -> Reply:
    context.launch.save(name := unquoted(required(text, "the file to write")))
    moves = len(context.launch.computation.tree.nodes) - 1
    return Reply(f"Saved {counted(moves, 'move')} to {name}.")


def _picture(context: Context, text: str) -> Reply:
    options = context.launch.options
    path = options.path(unquoted(required(text, "the file to write")))
    paths = write_picture(draw(context.program, options, context.state), path)
    return Reply(f"Wrote {', '.join(map(str, paths))}." if paths else "The picture of this state is empty.")


COMMANDS = [
    Command(
        "why ATOM | RULE [FILTER] | cost",
        "Show how an atom is derived, why a rule is active, or what is paid.",
        partial(_ask, True),
    ),
    Command(
        "whynot ATOM | RULE [FILTER]",
        "Show what keeps an atom from being true, or a rule from being active.",
        partial(_ask, False),
    ),
    Command(
        "conflict [all]",
        "Show statements and choices that leave no answer set, or all independent sets of them.",
        _conflict,
    ),
    Command(
        "try without RULE... | with STATEMENTS",
        "Say what an edit would change. The files stay as they are.",
        _try,
        yields=True,
    ),
    Command(
        "suspects",
        "Rank the statements that may be at fault.",
        _suspects,
        yields=True,
    ),
    Command(
        "repairs [all | apply N]",
        "List the likely edits that clingo confirms, or all, or write one to its file.",
        _repairs,
        yields=True,
    ),
    Command(
        "ask [yes | no]", "Ask the question that best tells the suspects apart, or answer it.", _question, yields=True
    ),
    Command("answers [N]", "Count the answer sets, and show how the first N differ.", _answers, yields=True),
    Command("follow N", "Step towards answer set N, from the last state that fits it.", _follow, yields=True),
    Command("profile [N]", "List the N rules that cost the grounder most.", _profile, yields=True),
    Command("more N", "Open a folded part of an answer.", _more),
    Command("save FILE", "Save the computation, with all its branches.", _save),
    Command("picture FILE", "Write the state's picture as .svg, .png, .pdf or .dot.", _picture),
]
