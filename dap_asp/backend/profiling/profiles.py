"""What each rule costs the grounder. A child grounds the rules one after the other, so it can be stopped anywhere."""

import math
import os
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from dap_asp.backend.markers.templates import Template
from dap_asp.backend.profiling import growth
from dap_asp.backend.rows.aspif import listing_file
from dap_asp.backend.rows.dependencies import Dependencies
from dap_asp.language.program import Program
from dap_asp.language.syntax.tree import RESERVED, Aggregate, Role
from dap_asp.runtime.child import Child
from dap_asp.runtime.monitor import Monitor, SilentMonitor
from dap_asp.runtime.watchdog import LimitPassed, Limits, Watchdog
from dap_asp.values.options import PathLike
from dap_asp.values.results import Profile, RuleCost

_PROFILER = "dap_asp.backend.profiling.profiler:Profiler"
_OPEN = f"{RESERVED}open"
_MOST_PIECES = 600  # clingo goes through all predicates for each
_NEGLIGIBLE_SECONDS = 0.05
_COUNTING_SECONDS = 2
_CLOSE, _FAR = 0.75, 100

Piece = list[list[Template]]  # the rules that are grounded together


def _pieces(source: Program, templates: Sequence[Template], dependencies: Dependencies) -> list[Piece]:
    """In the order of dependency. A recursion cannot be taken apart."""
    by_rule: defaultdict[int, list[Template]] = defaultdict(list)
    for template in templates:
        by_rule[template.number].append(template)
    leaders = {rule: rules[0] for rules in dependencies.recursive for rule in rules}
    pieces: defaultdict[int, Piece] = defaultdict(list)
    for rule in sorted(by_rule, key=lambda one: int(dependencies.ranks[one]) if one < source.rule_count else one):
        pieces[leaders.get(rule, rule)].append(by_rule[rule])
    ordered, size = list(pieces.values()), len(pieces) // _MOST_PIECES + 1
    if any(template.family for template in templates):  # their members may stand anywhere in the order
        return [[rule for piece in ordered for rule in piece]]
    return [
        [rule for piece in ordered[start : start + size] for rule in piece] for start in range(0, len(ordered), size)
    ]


def _statement(template: Template) -> str:
    rule = template.rule
    body = "; ".join(map(str, [*rule.body, *template.hidden])) or "#true"
    if rule.role is Role.WEAK:
        return f":~ {body}. [{','.join([f'{rule.terms[0]}@{rule.terms[1]}', *map(str, rule.terms[2:])])}]"
    if rule.role is not Role.RULE and rule.head is None:
        return f"{{ {RESERVED}other }} :- {body}."
    # A constraint that fails at once would end clingo's work on all later rules.
    return f"{rule.head or f'{{ {RESERVED}violated }}'} :- {body}."


def _counter(template: Template) -> str:
    """One choice for each instance. An aggregate matters only if it gives a variable its values."""
    parts = [
        part
        for part in (*template.rule.body, *template.hidden)
        if not isinstance(part, Aggregate) or any(guard.relation == "=" for guard in part.guards)
    ]
    # clingo would skip the instances that differ only in facts, so each gets an open literal with all its variables.
    open_literal = f"not {_OPEN}({','.join(['0', *template.variables])})"
    return f"{{ {RESERVED}instance }} :- {'; '.join(map(str, [*parts, open_literal]))}."


class _Session:
    """A child with the pieces so far. One that had to be killed is replaced when it is needed again."""

    def __init__(self, beginning: Callable[[Path], tuple[object, ...]], limits: Limits, monitor: Monitor) -> None:
        self.message = "Profiling"
        self._beginning, self._limits, self._monitor = beginning, limits, monitor
        self._stack, self._texts = ExitStack(), list[str]()
        self._child: Child | None = None

    def ground(self, text: str) -> float:
        self._start()
        seconds: float = self._call(self._limits, "ground", text)[0]
        self._texts.append(text)
        return seconds

    def count(self, text: str, seconds: float) -> tuple[float, int | None]:
        """None if that takes longer."""
        self._start()
        try:
            result: tuple[float, int] = self._call(self._limits._replace(seconds=seconds), "ground", text)
        except LimitPassed:
            self.close()
            return seconds, None
        return result

    def close(self) -> None:
        self._child = None
        self._stack.close()

    def _start(self) -> None:
        if self._child is None:
            path = self._stack.enter_context(listing_file())
            self._child = Child(_PROFILER, "The process that profiles", SilentMonitor(), path=self._monitor.caller_path)
            self._stack.callback(self._child.end)
            unhurried = self._limits._replace(seconds=math.inf)
            self._call(unhurried, "begin", *self._beginning(path))
            for text in self._texts:
                self._call(unhurried, "ground", text)

    def _call(self, limits: Limits, method: str, *arguments: object) -> Any:
        assert self._child
        return Watchdog(limits, self._monitor).call(self._child, self.message, method, *arguments)


class Profiling:
    def __init__(
        self, source: Program, templates: Sequence[Template], dependencies: Dependencies, cwd: PathLike
    ) -> None:
        self._source, self._dependencies, self._cwd = source, dependencies, os.path.abspath(cwd)
        self._pieces = _pieces(source, [one for one in templates if one.external_value != "true"], dependencies)

    def profile(self, limits: Limits, monitor: Monitor) -> Profile:
        """The limits hold for each piece."""
        costs: list[RuleCost] = []
        with closing(_Session(self._beginning, limits, monitor)) as session:
            for position, piece in enumerate(self._pieces):
                session.message = f"Profiling {self._source.place(piece[0][0].number)}"
                try:
                    seconds = session.ground(self._statements(piece))
                except LimitPassed as limit:
                    left = sum(map(len, self._pieces[position + 1 :]))
                    return Profile(_costliest_first(costs), self._unfinished(piece, limit.when), left)
                costs += self._costs(piece, seconds, session)
        return Profile(_costliest_first(costs), [], 0)

    def _beginning(self, path: Path) -> tuple[object, ...]:
        arities = {len(template.variables) + 1 for piece in self._pieces for rule in piece for template in rule}
        declarations = "".join(f"#external {_OPEN}({','.join('1' * arity)})." for arity in sorted(arities))
        return self._source.settings(), growth.given(self._source) + declarations, self._cwd, str(path)

    def _statements(self, piece: Piece) -> str:
        return growth.links(self._source) + _text(piece, _statement)

    def _costs(self, piece: Piece, seconds: float, session: _Session) -> list[RuleCost]:
        """The rules of a piece share its time as their bodies do."""
        if len(self._pieces) * len(piece) > 4 * _MOST_PIECES and seconds < _NEGLIGIBLE_SECONDS:
            return []
        counted = [session.count(_text([rule], _counter), _COUNTING_SECONDS + 2 * seconds) for rule in piece]
        total = sum(time for time, _ in counted) or 1
        return [
            self._cost(rule, seconds * time / total if piece[1:] else seconds, instances)
            for rule, (time, instances) in zip(piece, counted, strict=True)
        ]

    def _cost(self, rule: list[Template], seconds: float, instances: int | None, remark: str = "") -> RuleCost:
        source, template = self._source, rule[0]
        alike = (
            f" (and {len(template.family.members) - 1:,} like it)"
            if template.family and template.family.members
            else ""
        )
        return RuleCost(
            source.brief(template.number) + alike, source.place(template.number), instances, seconds, remark
        )

    def _endless(self, piece: Piece) -> Piece:
        recursive = self._dependencies.recursion
        return [rule for rule in piece if any(one.number in recursive and growth.makes_terms(one) for one in rule)]

    def _unfinished(self, piece: Piece, when: str) -> list[RuleCost]:
        if endless := self._endless(piece):
            remark = f"stopped {when}: it may never end, because its recursion makes new terms"
        else:
            remark = f"stopped {when}: it would end, but it has too many instances"
        return [self._cost(rule, 0, 0, remark) for rule in endless or piece]


def _text(piece: Piece, write: Callable[[Template], str]) -> str:
    return "\n".join(write(template) for rule in piece for template in rule)


def _costliest_first(costs: list[RuleCost]) -> list[RuleCost]:
    """Times below a millisecond are noise. Of two that take about as long, the one with far less to show is dearer."""
    costs = sorted(costs, key=lambda cost: (-round(cost.seconds, 3), -(cost.instances or 0)))
    for index in range(1, len(costs)):
        first, second = costs[index - 1 : index + 1]
        is_close = second.seconds > max(_CLOSE * first.seconds, _NEGLIGIBLE_SECONDS)
        if is_close and second.instances is not None and _FAR * second.instances < (first.instances or math.inf):
            costs[index - 1 : index + 1] = second, first
    return costs
