"""Finds the rule that makes a grounding grow, by grounding for a short while with a counter in every rule."""

import time
from collections import Counter
from collections.abc import Callable, Container, Sequence
from contextlib import suppress

import clingo

from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.control.scripts import Context, Scripts
from dap_asp.backend.markers.templates import Template
from dap_asp.language.families import stand_in_for, with_stand_ins
from dap_asp.language.program import Program
from dap_asp.language.syntax.terms import is_pattern
from dap_asp.language.syntax.tree import RESERVED, Literal, Role, derived_atoms
from dap_asp.runtime.child import Child
from dap_asp.runtime.monitor import Monitor, SilentMonitor
from dap_asp.runtime.tasks import Task
from dap_asp.values.errors import DebuggerError

_TICK = f"{RESERVED}tick"
_WINDOW_SECONDS = 0.3


class _Counters(Context):
    def __init__(self, scripts: Scripts, seconds: float) -> None:
        super().__init__(scripts, lenient=True)
        self.deadline = time.monotonic() + seconds
        self.recent: Counter[int] = Counter()
        self.last: int | None = None

    def __getattr__(self, name: str) -> Callable[..., list[clingo.Symbol]]:
        return self._tick if name == _TICK else super().__getattr__(name)

    def _tick(self, rule: clingo.Symbol, *values: clingo.Symbol) -> list[clingo.Symbol]:
        self.last, left = rule.number, self.deadline - time.monotonic()
        if left < 0:
            raise TimeoutError  # the only way to end a grounding
        if values and left < _WINDOW_SECONDS:
            self.recent[self.last] += 1
        return [rule]


class Counting:
    """The child's side. Its grounding may never end, so the parent kills it."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor

    def busiest_rule(self, settings: Program, cwd: str, texts: list[str], seconds: float) -> int | None:
        scripts = Scripts(settings, self._monitor)
        scripts.load(cwd)
        counters = _Counters(scripts, seconds)

        def ground() -> None:
            control = Grounding(settings, scripts, ["--warn=none"]).control
            with suppress(TimeoutError, RuntimeError):
                for number, text in enumerate(texts):
                    control.add(f"part{number}", [], text)
                    control.ground([(f"part{number}", [])], counters)

        if Task(ground).done.wait(seconds + _WINDOW_SECONDS) and time.monotonic() < counters.deadline:
            return None
        return counters.recent.most_common(1)[0][0] if counters.recent else counters.last


def slow_rule(
    source: Program, templates: Sequence[Template], recursive: Container[int], cwd: str, seconds: float, path: list[str]
) -> int | None:
    """Returns the rule that clingo is busy with after so many seconds. Scripts import their modules from `path`."""
    rules = [one for one in templates if one.number < source.rule_count]
    counted = "".join([given(source), links(source), *(_counted(one, one.number in recursive) for one in rules)])
    texts = [counted, "".join(map(_with_dropped_instances, rules))]
    child = Child(f"{__name__}:Counting", "The process that looks for the slow rule", SilentMonitor(), path=path)
    try:
        rule: int | None = child.call("busiest_rule", source.settings(), cwd, texts, seconds)
    except DebuggerError:  # The limit that was passed is reported all the same, only without its rule.
        return None
    finally:
        child.end()
    return rule


def given(source: Program) -> str:
    """What templates rest on: the constants, the facts, and the tables of the families."""
    facts = [*(run.replace("\n", ".") for run in source.facts), *(family.as_facts() for family in source.families)]
    return "".join([*source.const_statements.values(), *facts])


def links(source: Program) -> str:
    """Between the atoms of families and their stand-ins."""
    atoms = with_stand_ins(source.families)
    return "".join(f"{stand_in_for(atom)} :- {atom}. {atom} :- {stand_in_for(atom)}." for atom in atoms)


def makes_terms(template: Template) -> bool:
    rule = template.rule
    assigns = any(not isinstance(part, Literal) or part.term.name == "=" for part in (*rule.body, *template.hidden))
    return assigns or any(
        one.arguments or not is_pattern(one) for atom in derived_atoms(rule.head) for one in atom.arguments
    )


def _number(template: Template) -> str:
    return template.variables[-1] if template.family else str(template.number)


def _counted(template: Template, recursive: bool) -> str:
    """Counting each instance is slow, so it is kept for the recursive rules that make new terms."""
    rule, number = template.rule, _number(template)
    body = [*map(str, rule.body), *map(str, template.hidden)]
    values = ["0", *template.variables] if recursive and makes_terms(template) else []
    body.append(f"@{_TICK}({','.join([number, *values])}) = {number}")
    head = f"{{ {template.written_head} }}" if rule.role is Role.EXTERNAL else rule.head or ""
    return f"{head} :- {'; '.join(body)}.\n"


def _with_dropped_instances(template: Template) -> str:
    """The debugger also lists the instances that `not fact` spares clingo, and these can be the many."""
    body, number = template.rule.body, _number(template)
    kept = [part for part in body if not (isinstance(part, Literal) and part.is_atom and part.sign)]
    if len(kept) == len(body):
        return ""
    literals = [*map(str, kept), *map(str, template.hidden), f"@{_TICK}({number}) = {number}"]
    return f"#external {_TICK}({','.join([number, *template.variables])}) : {'; '.join(literals)}.\n"
