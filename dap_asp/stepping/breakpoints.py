"""Breakpoints on rules, predicates and atoms, with their conditions, hit counts and log messages."""

import operator
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.grounding.queries import Condition, matches
from dap_asp.backend.markers.templates import display_name, rule_templates
from dap_asp.engine.arrays import EMPTY, Bools, Ints, ints, join, where
from dap_asp.engine.state import State
from dap_asp.explanation import hints
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.fragments import parse_body
from dap_asp.language.program import Program
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.similar_names import closest
from dap_asp.language.syntax.tree import Literal, Part
from dap_asp.language.syntax.variables import variables_in
from dap_asp.stepping.evaluation import evaluate
from dap_asp.values.errors import DebuggerError, Interrupted, Runaway
from dap_asp.values.places import Place
from dap_asp.values.states import BreakpointKind, Wanted
from dap_asp.values.words import listed

_HIT_TEST = re.compile(r"\s*(==|=|>=|<=|>|<|%)?\s*(\d{1,18})\s*")
_HIT_OPERATORS: dict[str, Callable[[int, int], bool]] = {
    ">=": operator.ge,
    "<=": operator.le,
    ">": operator.gt,
    "<": operator.lt,
    "%": lambda hits, number: number > 0 and hits % number == 0,
}


Settings = tuple[bool, bool, dict[str, list[tuple[int, Wanted]]]]


@dataclass(eq=False)
class Breakpoint:
    id: int
    wanted: Wanted
    problem: str = ""  # why it is unverified
    rule: int | None = None
    place: Place | None = None
    atom: str = ""
    is_on_cost: bool = False  # then its instances are those of weak constraints
    summarised: frozenset[int] = frozenset()  # the rules that have to be listed before it can be hit
    instances: Ints = field(default_factory=lambda: EMPTY)
    body: tuple[Part, ...] = ()
    counted: set[int] = field(default_factory=set)  # the instances that have hit it
    _conditions: list[Condition] | None = None

    def resolve(self, program: GroundProgram) -> None:
        self.problem, self.rule, self.place, self.instances, self._conditions = "", None, None, EMPTY, None
        self.is_on_cost, self.summarised = False, frozenset()
        try:
            self._locate(program)
            if program.summarised:
                self.summarised = frozenset(program.summarised.keys() & self._rules_involved(program))
            if self.wanted.hit_condition and not _HIT_TEST.fullmatch(self.wanted.hit_condition):
                raise DebuggerError(
                    f"`{self.wanted.hit_condition}` is not a hit count. Write 3, >= 3, or % 3 for every third."
                )
            if self.wanted.condition.strip():
                self.body = parse_body(self.wanted.condition, program.source.dialect)
                nothing = np.zeros(program.table.atom_count, bool)
                if self.atom:
                    matches(program, self.body, nothing, {})
                if not self.summarised:
                    self._build(program, [ids[:1] for ids in self._groups(program)], nothing)
                self._check_variables(program)
        except (Runaway, Interrupted):
            raise
        except DebuggerError as error:
            self.problem, self.instances = str(error), EMPTY

    def _locate(self, program: GroundProgram) -> None:
        kind, target, line, column = self.wanted[:4]
        if kind == "data breakpoint":
            self.atom = program.atom_text(target)
            if program.atom(self.atom) is None:
                raise DebuggerError(f"No instance mentions {self.atom}, so it is never decided.")
        elif kind == "function breakpoint":
            predicates = [one for one in program.grounder.defined if one.is_named_by(target)]
            if not predicates:
                raise DebuggerError(_on_unknown_predicate(program, target))
            self.instances = np.sort(program.table.deriving(where(program.instances.atoms_of(predicates))))
        else:
            if (file := program.source.find_file(target, line)) is None:
                raise DebuggerError("This file is not part of the program that is being debugged.")
            rule = program.source.rule_from(file, line, column)
            if costs := self._costs_instead(program.source, file, rule):
                self.place, self.is_on_cost = program.source.place(costs[0]), True
                self.instances = np.sort(join(list(map(program.block, costs))))
                return
            if rule is None:
                raise DebuggerError("There is no rule here or further down.")
            self.rule, self.place, self.instances = rule, program.source.place(rule), np.sort(program.block(rule))

    def _check_variables(self, program: GroundProgram) -> None:
        """`Y == 4` would give an unknown Y that value, and so hold for every instance."""
        if self.rule is None:
            return
        own = {display_name(name) for one in rule_templates(program.source, self.rule) for name in one.named}
        occurrences = Counter(name for part in self.body for term in part.all_terms() for name in term.variables)
        compared = (part.term for part in self.body if isinstance(part, Literal) and part.term.name == "=")
        for name in variables_in(compared):
            if name not in own and occurrences[name] == 1:
                known = f"It has {listed(sorted(own), 8)}." if own else "It has none."
                raise DebuggerError(f"The condition compares {name}, which is not a variable of this rule. {known}")

    def _rules_involved(self, program: GroundProgram) -> Iterable[int]:
        if self.is_on_cost:
            return program.summarised
        if self.atom:
            return program.summaries_deciding(ints([program.atom(self.atom) or 0]))
        return program.instances.distinct_rules(self.instances) if self.rule is None else [self.rule]

    def _costs_instead(self, source: Program, file: SourceFile, rule: int | None) -> list[int]:
        """The weak constraints at its position, unless a rule is."""
        line, column = self.wanted.line, self.wanted.column
        costs = source.costs_on_lines(file, line, line)
        if column:
            return [one for one in costs if file.offset(line, column) in range(*source.span(one))]
        return costs if rule is None or source.place(rule).line > line else []

    def _groups(self, program: GroundProgram) -> list[Ints]:
        """The instances of plain facts, and those of each other rule: each group has its own variables."""
        is_fact = np.isin(self.instances, program.instances.fact_ids)
        others = self.instances[~is_fact]
        groups = [others[program.table.rules[others] == rule] for rule in program.instances.distinct_rules(others)]
        return [ids for ids in (self.instances[is_fact], *groups) if len(ids)]

    def _build(self, program: GroundProgram, groups: list[Ints], true: Bools | None) -> list[Condition]:
        """The condition never holds in rules that lack its variables, and is an error if all do."""
        conditions, errors = [], []
        for ids in groups:
            try:
                conditions.append(Condition(program, self.body, ids, true))
            except (Runaway, Interrupted):
                raise
            except DebuggerError as error:
                errors.append(error)
        if errors and not conditions:
            raise DebuggerError(f"The condition `{self.wanted.condition}` cannot be used. {errors[0]}")
        return conditions

    def conditions(self, program: GroundProgram) -> list[Condition]:
        if self._conditions is None:
            self._conditions = self._build(program, self._groups(program), None)
        return self._conditions

    def candidates(self, program: GroundProgram, low: Bools, high: Bools) -> Ints:
        """The instances that may hit it while the interpretation is between the two."""
        return join([one.candidates(low, high) for one in self.conditions(program)]) if self.body else self.instances

    def applies_to(self, program: GroundProgram, state: State, instance: int) -> bool:
        if not self.body:
            return _contains(self.instances, instance)
        conditions = (one for one in self.conditions(program) if _contains(one.ids, instance))
        return any(one.holds(ints([instance]), state.true)[0] for one in conditions)

    def passes(self, hits: int) -> bool:
        test = _HIT_TEST.fullmatch(self.wanted.hit_condition)
        return test is None or _HIT_OPERATORS.get(test[1], operator.eq)(hits, int(test[2]))

    def message(self, program: GroundProgram, state: State, instance: int) -> str:
        bindings = program.instance(instance).bindings

        def value(found: re.Match[str]) -> str:
            try:
                return evaluate(program, state, found[1], bindings, bind_atoms=True).text
            except (Runaway, Interrupted):
                raise
            except DebuggerError as error:
                return f"<{error}>"

        return re.sub(r"\{([^{}]+)\}", value, self.wanted.log_message)


def _on_unknown_predicate(program: GroundProgram, text: str) -> str:
    if predicate := Signature.parse(text):
        return f"No {hints.undefined_predicate(program, predicate)}"
    names = closest(text.strip(), {one.name for one in program.grounder.defined})
    return f"No rule or fact has {text.strip()} in its head." + (f" Did you mean {names[0]}?" if names else "")


def _contains(ids: Ints, instance: int) -> bool:
    position = int(ids.searchsorted(ids.dtype.type(instance)))
    return position < len(ids) and bool(ids[position] == instance)


class Breakpoints:
    """A client replaces its breakpoints group by group: those of one file, those on predicates, those on atoms."""

    def __init__(self) -> None:
        self.on_violation = True
        self.on_unfounded = False
        self._groups: dict[str, list[Breakpoint]] = {}
        self._ids = count(1)
        self._program: GroundProgram | None = None

    def __iter__(self) -> Iterator[Breakpoint]:
        return (breakpoint for group in self._groups.values() for breakpoint in group)

    def settings(self) -> Settings:
        groups = {name: [(one.id, one.wanted) for one in group] for name, group in self._groups.items()}
        return self.on_violation, self.on_unfounded, groups

    def restore(self, settings: Settings) -> None:
        self.on_violation, self.on_unfounded, groups = settings
        self._groups = {name: [Breakpoint(*one) for one in group] for name, group in groups.items()}
        self._ids, self._program = count(max((one.id for one in self), default=0) + 1), None

    def verified(self, program: GroundProgram) -> list[Breakpoint]:
        self.follow(program)
        return [breakpoint for breakpoint in self if not breakpoint.problem]

    def follow(self, program: GroundProgram) -> None:
        """Place all breakpoints again if the program has been extended or read anew."""
        if program is not self._program:
            is_new = self._program is None or program.source is not self._program.source
            self._program = program
            for breakpoint in self:
                breakpoint.resolve(program)
                if is_new:
                    breakpoint.counted.clear()

    def replace(
        self, program: GroundProgram, kind: BreakpointKind, path: str, wanted: Sequence[Wanted]
    ) -> list[Breakpoint]:
        file = program.source.find_file(path) if path else None
        group = f"{kind} {file.path if file else path}"
        kept = {breakpoint.wanted: breakpoint for breakpoint in self._groups.get(group, [])}
        self._groups[group] = [kept.pop(one) if one in kept else self._new(program, one) for one in wanted]
        return self._groups[group]

    def add(self, program: GroundProgram, wanted: Wanted) -> Breakpoint:
        """A breakpoint from the console, which the client's lists do not replace."""
        if (breakpoint := self._new(program, wanted)).problem:
            raise DebuggerError(breakpoint.problem)
        self._groups.setdefault("console", []).append(breakpoint)
        return breakpoint

    def remove(self, breakpoint: Breakpoint) -> None:
        self._groups = {name: [one for one in group if one is not breakpoint] for name, group in self._groups.items()}

    def _new(self, program: GroundProgram, wanted: Wanted) -> Breakpoint:
        self.follow(program)
        breakpoint = Breakpoint(next(self._ids), wanted)
        breakpoint.resolve(program)
        return breakpoint
