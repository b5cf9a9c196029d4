"""A loaded program: its files, its rules with their places, and its directives."""

from array import array
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from dap_asp.language.contents import BASE as BASE
from dap_asp.language.contents import Contents
from dap_asp.language.contents import Section as Section
from dap_asp.language.dialect import CLINGO, Dialect
from dap_asp.language.families import Family
from dap_asp.language.files.source_files import SourceFile, identity
from dap_asp.language.log import Action, Ground, Increments, Outcome, SolveCall
from dap_asp.language.syntax.grounder_messages import grounding_problem, translated_problem
from dap_asp.language.syntax.parser import parse
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import one_line
from dap_asp.language.syntax.tree import Role, Rule
from dap_asp.language.theory import TheoryAtom
from dap_asp.values.places import Place, Problem
from dap_asp.values.words import shortened

_BRIEF = 100


class SourceRule(NamedTuple):
    rule: Rule
    section: Section
    file: int
    start: int
    end: int
    others: tuple[Rule, ...] = ()  # in another dialect, one statement may take several of clingo's rules
    written: str = ""  # in that dialect


class Unit(NamedTuple):
    """One file as clingo gets it."""

    section: Section
    text: str
    defining_text: str  # without the statements that cannot make an atom possible
    replacements: tuple[tuple[int, int, str], ...] = ()  # what turns the file into `text`
    origins: tuple[tuple[int, int], ...] = ()  # in another dialect: for each line of `text`, its statement


class Script(NamedTuple):
    code: str
    place: Place


@dataclass
class Program:
    """Rules are numbered in source order. Each is in one of `facts`, `families` and `statements`."""

    files: list[SourceFile] = field(default_factory=list)
    units: list[Unit] = field(default_factory=list)
    contents: list[Contents] = field(default_factory=list)  # of each file, for the lints
    first_rules: list[int] = field(default_factory=list)
    starts: "array[int]" = field(default_factory=lambda: array("i"))
    ends: "array[int]" = field(default_factory=lambda: array("i"))
    facts: list[str] = field(default_factory=list)  # runs of atoms, one on each line
    fact_rules: "array[int]" = field(default_factory=lambda: array("i"))
    statements: dict[int, SourceRule] = field(default_factory=dict)
    families: list[Family] = field(default_factory=list)
    family_of: dict[int, Family] = field(default_factory=dict)
    directives: list[SourceRule] = field(default_factory=list)  # weak constraints and shown terms
    shown: set[Signature] | None = None  # predicates, or None if all atoms are shown
    declared: set[Signature] = field(default_factory=set)  # by #defined: predicates that may well have no rule
    scripts: list[Script] = field(default_factory=list)
    consts: dict[str, str] = field(default_factory=dict)
    const_statements: dict[str, str] = field(default_factory=dict)
    const_places: dict[str, tuple[int, int, int]] = field(default_factory=dict)  # the file, the start and the end
    log: list[Action] = field(default_factory=list)
    increments: Increments | None = None
    calls: list[SolveCall] = field(default_factory=list)  # all that a host made
    call: SolveCall | None = None  # the one that the log leads to
    outcome: Outcome | None = None  # of that call, unless launch arguments have made this another program
    odd_names: set[str] = field(default_factory=set)  # those of a host's symbols that clingo cannot read
    results: dict[str, dict[tuple[str, ...], list[str]]] = field(default_factory=dict)  # of a host's functions
    dialect: Dialect = CLINGO
    is_flp: bool = False
    steps: int | None = None  # of gringo 3's #cumulative
    theory: str | None = None
    theory_options: dict[str, str] = field(default_factory=dict)
    theories: list[str] = field(default_factory=list)  # the #theory statements
    theory_atoms: list[TheoryAtom] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # warnings without a place
    planner_remark: str = ""  # what running a planner has shown
    is_cut_short: bool = False  # The planner was stopped before it had found the horizon at which clingo ends.
    has_shown_terms: bool = False
    ignores_heuristics: bool = False  # It is known that the solver is run without --heuristic=Domain.
    warnings: list[Problem] = field(default_factory=list)

    @property
    def groundings(self) -> list[Ground]:
        return [action for action in self.log if isinstance(action, Ground)]

    @cached_property
    def is_ordered(self) -> bool:
        """Whether some rules are grounded before others."""
        return len(self.groundings) > 1 or self.increments is not None

    @property
    def horizon(self) -> int | None:
        return len(self.groundings) - 1 if self.increments else self.steps

    @cached_property
    def _values(self) -> dict[tuple[str, int], list[tuple[int, int, tuple[str, ...]]]]:
        found: dict[tuple[str, int], list[tuple[int, int, tuple[str, ...]]]] = {}
        for number, (parts, units) in enumerate(self.groundings):
            for name, values in parts:
                found.setdefault((name, len(values)), []).append((number, units, values))
        return found

    def values_of(self, section: Section, unit: int) -> dict[int, list[tuple[str, ...]]]:
        """For each call of the grounder that takes this section of the unit: the values of its parameters."""
        calls: dict[int, list[tuple[str, ...]]] = {}
        for number, units, values in self._values.get((section.name, len(section.parameters)), ()):
            if unit < units:
                calls.setdefault(number, []).append(values)
        return calls

    def is_grounded(self, section: Section, unit: int) -> bool:
        """A planner's steps count from the start, as its horizon is not known yet."""
        is_step = self.increments is not None and (section.name, len(section.parameters)) == ("step", 1)
        return is_step or bool(self.values_of(section, unit))

    def settings(self) -> "Program":
        """What a process needs, besides the texts, to ground the program."""
        return Program(
            scripts=self.scripts,
            consts=self.consts,
            log=self.log,
            increments=self.increments,
            odd_names=self.odd_names,
            results=self.results,
            dialect=self.dialect,
            theory=self.theory,
            has_shown_terms=self.has_shown_terms,
            theory_options=self.theory_options,
        )

    @property
    def rule_count(self) -> int:
        return len(self.starts)

    def _directive(self, number: int) -> SourceRule:
        """After the directives come the families. One of weak constraints is known by its first."""
        if (index := number - self.rule_count) < len(self.directives):
            return self.directives[index]
        family = self.families[index - len(self.directives)]
        return SourceRule(family.rule, Section(), *family.first)

    def costs_on_lines(self, file: SourceFile, line: int, end_line: int) -> list[int]:
        """The weak constraints and the elements of #minimize statements there."""
        start, end, index = file.line_span(line)[0], file.line_span(end_line)[1], self.files.index(file)
        return [
            number
            for number, one in enumerate(self.directives, self.rule_count)
            if one.rule.role is Role.WEAK and one.file == index and one.start <= end and one.end > start
        ]

    def file_of(self, rule: int) -> SourceFile:
        return self.files[self.unit_of(rule)]

    def span(self, rule: int) -> tuple[int, int]:
        """Here and below, numbers from `rule_count` on are those of the directives."""
        if rule >= self.rule_count:
            return self._directive(rule).start, self._directive(rule).end
        return self.starts[rule], self.ends[rule]

    def place(self, rule: int) -> Place:
        return self.file_of(rule).place(*self.span(rule))

    def neighbours(self, rule: int) -> int:
        """The number of rules in its file."""
        index = bisect_right(self.first_rules, rule)
        return [*self.first_rules, self.rule_count][index] - self.first_rules[index - 1]

    def problem_at(self, rule: int, message: str, severity: str = "error") -> Problem:
        return self.file_of(rule).problem(self.starts[rule], self.ends[rule], message, severity)

    def label(self, rule: int) -> str:
        """`file:line`, with the column if the rule does not begin its line."""
        file = self.file_of(rule)
        line, column = file.position(self.starts[rule])
        return f"{file.name}:{line}:{column}" if column > 1 else f"{file.name}:{line}"

    def is_constraint(self, rule: int) -> bool:
        holder = self.statements.get(rule) or self.family_of.get(rule)
        return holder is not None and holder.rule.head is None

    def written(self, rule: int) -> Rule:
        if rule >= self.rule_count:
            return self._directive(rule).rule
        if rule in self.statements:
            return self.statements[rule].rule
        file, start, end = self.file_of(rule), self.starts[rule], self.ends[rule]
        return parse(file, start, end).rules[0]

    def statement(self, rule: int) -> SourceRule | None:
        """None for a plain fact, and for a member of a family."""
        return self._directive(rule) if rule >= self.rule_count else self.statements.get(rule)

    def section(self, rule: int) -> Section:
        if rule >= self.rule_count:
            return self._directive(rule).section
        return self.statements[rule].section if rule in self.statements else Section()

    def is_plain_fact(self, rule: int) -> bool:
        return rule < self.rule_count and rule not in self.statements and rule not in self.family_of

    def text(self, rule: int) -> str:
        """The rule on one line, without comments."""
        return one_line(self.file_of(rule).text[slice(*self.span(rule))])

    def brief(self, rule: int) -> str:
        return shortened(self.text(rule), _BRIEF)

    @property
    def line_counts(self) -> list[int]:
        """Those of the units."""
        pairs = zip(self.files, self.units, strict=True)
        return [len(unit.origins) or file.as_given.line_count for file, unit in pairs]

    def find_files(self, path: str) -> list[SourceFile]:
        """There is one for each string of rules in a Python file."""
        wanted = identity(path)
        same = {one for one in {file.path for file in self.files} if identity(one) == wanted}
        return sorted((file for file in self.files if file.path in same), key=lambda file: file.line_count)

    def find_file(self, path: str, line: int = 1) -> SourceFile | None:
        """Of several, the first that reaches down to the line."""
        files = self.find_files(path)
        return next((file for file in files if file.line_count >= line), files[-1]) if files else None

    def unit_of(self, rule: int) -> int:
        return self._directive(rule).file if rule >= self.rule_count else bisect_right(self.first_rules, rule) - 1

    def rules_between(self, file: SourceFile, start: int, end: int) -> range:
        """The rules that overlap these offsets."""
        index = self.files.index(file)
        low, high = self.first_rules[index], [*self.first_rules, self.rule_count][index + 1]
        return range(bisect_right(self.ends, start, low, high), bisect_left(self.starts, end, low, high))

    def rules_on_lines(self, file: SourceFile, line: int, end_line: int) -> range:
        return self.rules_between(file, file.line_span(line)[0], file.line_span(end_line)[1])

    def rule_from(self, file: SourceFile, line: int, column: int | None = None) -> int | None:
        """The rule at this position, or else the next one in the file."""
        on_line = self.rules_on_lines(file, line, line)
        if column is None:
            starting = [rule for rule in on_line[:2] if self.starts[rule] >= file.line_span(line)[0]]
            if starting:
                return starting[0]
        later = self.rules_between(file, file.offset(line, column or 1), len(file.text))
        if on_line and (not later or later[0] not in on_line):
            return on_line[-1]
        return later[0] if later else None

    def problem(self, message: str) -> Problem | None:
        """Place a message of a grounder that was given the units on consecutive lines."""

        if self.dialect.is_translated:
            origins = [
                (file, *span) for file, unit in zip(self.files, self.units, strict=True) for span in unit.origins
            ]
            return translated_problem(message, origins)

        def locate(line: int, column: int) -> tuple[SourceFile, int]:
            for file in self.files[:-1]:
                if line <= file.as_given.line_count:
                    return file, file.as_given.offset(line, column, "utf-8")
                line -= file.as_given.line_count
            return self.files[-1], self.files[-1].as_given.offset(line, column, "utf-8")

        def rule_at(file: SourceFile, offset: int) -> Rule | None:
            for rule in self.rules_between(file, offset, offset + 1):
                return self.written(rule)
            here = [one for one in self.directives if self.files[one.file] is file and one.start <= offset < one.end]
            return here[0].rule if here else None

        return grounding_problem(message, locate, rule_at)
