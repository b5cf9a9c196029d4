"""What stands at a position in a file, and breakpoints. Lines and columns count from 1."""

from collections.abc import Collection, Sequence
from contextlib import suppress

import numpy as np

from dap_asp.engine.arrays import join
from dap_asp.language.expressions import expression_at
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.fragments import parse_term
from dap_asp.language.syntax.scanning import canonical_atom
from dap_asp.session.debugger.part import DebuggerPart
from dap_asp.stepping.breakpoints import Breakpoint
from dap_asp.values.errors import DebuggerError
from dap_asp.values.places import VIRTUAL, Place, Range
from dap_asp.values.states import BreakpointKind, Placed, PlacedRule, Wanted

_MOST_ON_A_LINE = 1000


class Positions(DebuggerPart):
    def rules_in(
        self, span: Range | None, only_active: bool, frame: int | None, page: slice
    ) -> tuple[list[PlacedRule], int, int]:
        """A page of the rules there, their number, and the program's number of instances."""
        node = self.launch.frame(frame)
        source = self.program.source
        runs = (
            [self._touched(file, span) for file in source.find_files(span.path)] if span else [range(source.rule_count)]
        )
        rules = join([np.arange(run.start, run.stop) for run in runs])
        if only_active:
            rules = rules[self.computation.active_counts(node, rules)[rules] > 0]
        return self._placed_rules(rules[page].tolist(), frame), len(rules), len(self.program.table.order)

    def _touched(self, file: SourceFile, span: Range) -> range:
        start = file.offset(span.line or 1, span.column or 1)
        end = file.offset(span.end_line or span.line or file.line_count, span.end_column or len(file.text) + 1)
        return self.program.source.rules_between(file, start - (start == end), end + (start == end))

    def _placed_rules(self, rules: Collection[int], frame: int | None = None) -> list[PlacedRule]:
        node, source = self.launch.frame(frame), self.program.source
        counts = self.computation.active_counts(node, rules)
        violated = (
            set(self.program.instances.distinct_rules(self.stepper.violated)) if node is self.stepper.node else ()
        )
        return [
            PlacedRule(
                rule,
                source.place(rule),
                source.text(rule),
                int(counts[rule]),
                source.is_constraint(rule),
                rule in violated,
            )
            for rule in rules
        ]

    def rule_starts(self, path: str, first_line: int, last_line: int) -> list[Place]:
        if (file := (source := self.program.source).find_file(path, first_line)) is None:
            return []
        places = map(source.place, source.rules_on_lines(file, first_line, last_line)[:_MOST_ON_A_LINE])
        return [place for place in places if place.line >= first_line]

    def rules_from(self, path: str, line: int, column: int | None) -> list[PlacedRule]:
        """The rule at or after the position. Without a column, the others on the line follow."""
        file = (source := self.program.source).find_file(path, line)
        if file is None or (rule := source.rule_from(file, line, column)) is None:
            return []
        others = () if column else source.rules_on_lines(file, line, line)[:_MOST_ON_A_LINE]
        return self._placed_rules(dict.fromkeys([rule, *others]))

    def expression_at(self, path: str, line: int, column: int) -> tuple[str, str | None, Place] | None:
        """The variable or atom, the atom with the values of the arrow's instance, and its place."""
        if (file := (source := self.program.source).find_file(path, line)) is None:
            return None
        offset = file.offset(line, column)
        for rule in source.rules_between(file, offset, offset + 1):
            base = source.starts[rule]
            if span := expression_at([source.written(rule)], offset - base):
                start, end = base + span[0], base + span[1]
                return file.text[start:end], self._ground(rule, file.text[start:end]), file.place(start, end)
        return None

    def _ground(self, rule: int, text: str) -> str | None:
        program, arrow = self.program, self.stepper.arrow
        bindings = program.instance(arrow).bindings if arrow is not None and program.rule_of(arrow) == rule else {}
        with suppress(DebuggerError):
            if not text[0].isupper() and not (atom := parse_term(text).substitute(bindings)).variables:
                return str(atom)
        return None

    def virtual_texts(self) -> dict[str, str]:
        """By their paths, the sources that are in no file."""
        return {
            file.path: file.text
            for file in self.workspace.launch_so_far.program.source.files
            if file.path.startswith(VIRTUAL)
        }

    def breakpoints(self) -> list[Placed]:
        return list(map(_placed, self.workspace.launch_so_far.breakpoints))

    def replace_breakpoints(self, kind: BreakpointKind, path: str, wanted: Sequence[Wanted]) -> list[Placed]:
        launch = self.workspace.launch_so_far
        return list(map(_placed, launch.breakpoints.replace(launch.program_for(wanted), kind, path, wanted)))

    def catch(self, violations: bool, unfounded_sets: bool) -> None:
        breakpoints = self.workspace.launch_so_far.breakpoints
        breakpoints.on_violation, breakpoints.on_unfounded = violations, unfounded_sets

    def known_atom(self, name: str) -> str | None:
        """If some instance mentions it. This is asked at every right-click, so nothing is grounded for it."""
        atom = name if self.program.atom(name) else canonical_atom(name)
        return atom if atom and self.program.atom(atom) else None


def _placed(breakpoint: Breakpoint) -> Placed:
    return Placed(breakpoint.id, breakpoint.wanted, breakpoint.place, breakpoint.problem)
