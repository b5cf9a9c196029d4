"""Commands that say where the debugger stops."""

import re

from dap_asp.language.syntax.tokens import NAME
from dap_asp.session.console.base import Command, Context, number, required, split_at
from dap_asp.stepping.breakpoints import Breakpoint
from dap_asp.values.errors import DebuggerError
from dap_asp.values.states import Reply, Wanted


def _describe(breakpoint: Breakpoint) -> str:
    wanted = breakpoint.wanted
    clauses = {"if": wanted.condition, "hit": wanted.hit_condition, "log": wanted.log_message}
    parts = [str(breakpoint.place or breakpoint.atom or wanted.target), *(f"{k} {v}" for k, v in clauses.items() if v)]
    problem = f" (unverified: {breakpoint.problem})" if breakpoint.problem else ""
    return f"{'Watchpoint' if breakpoint.atom else 'Breakpoint'} {breakpoint.id}: {' '.join(parts)}{problem}"


def _break(context: Context, text: str) -> Reply:
    text, message = split_at(required(text, "a rule or a predicate"), "log")
    text, hits = split_at(text, "hit")
    text, condition = split_at(text, "if")
    if re.fullmatch(rf"-?{NAME}(/\d+)?", text):
        wanted = Wanted("function breakpoint", text, 0, None, condition, hits, message)
    else:
        rules, rest = context.statements(text)
        place = context.program.source.place(rules[0])
        column = place.column if place.column > 1 else None
        wanted = Wanted("breakpoint", place.path, place.line, column, condition or rest, hits, message)
    return _add(context, wanted)


def _add(context: Context, wanted: Wanted) -> Reply:
    return Reply(_describe(context.launch.breakpoints.add(context.launch.program_for([wanted]), wanted)))


def _watch(context: Context, text: str) -> Reply:
    atom, condition = split_at(required(text, "an atom"), "if")
    return _add(context, Wanted("data breakpoint", atom, 0, None, condition))


def _breakpoints(context: Context, _: str) -> Reply:
    breakpoints = context.launch.breakpoints
    filters = {"violations": breakpoints.on_violation, "unfounded": breakpoints.on_unfounded}
    return Reply(
        "\n".join([*map(_describe, breakpoints), *(f"catch {k} {'on' if v else 'off'}" for k, v in filters.items())])
    )


def _delete(context: Context, text: str) -> Reply:
    breakpoints = context.launch.breakpoints
    chosen = [one for one in breakpoints if text == "all" or one.id == number(text, "the breakpoint")]
    if not chosen:
        raise DebuggerError("There is no such breakpoint. `breakpoints` lists them.")
    for breakpoint in chosen:
        breakpoints.remove(breakpoint)
    return Reply("\n".join(f"Deleted {_describe(one)[0].lower()}{_describe(one)[1:]}" for one in chosen))


def _catch(context: Context, text: str) -> Reply:
    if not (found := re.fullmatch(r"(violations?|unfounded)(?:\s+(on|off))?", text)):
        raise DebuggerError("Write `catch violations` or `catch unfounded`, followed by `on` or `off`.")
    setattr(
        context.launch.breakpoints, "on_unfounded" if found[1] == "unfounded" else "on_violation", found[2] != "off"
    )
    return Reply(f"catch {found[1]} {found[2] or 'on'}")


COMMANDS = [
    Command(
        "break RULE | PREDICATE [if FILTER] [hit N] [log TEXT]",
        "Stop before each instance of a rule, or each that derives a predicate.",
        _break,
        ("b",),
    ),
    Command("watch ATOM [if BODY]", "Stop after the step that decides an atom.", _watch),
    Command("catch violations | unfounded [on | off]", "Stop at violated instances, or at new unfounded sets.", _catch),
    Command("breakpoints", "List the breakpoints.", _breakpoints),
    Command("delete N | all", "Remove a breakpoint.", _delete),
]
