"""The files that have been read, and how their statements become a program's numbered rules."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from dap_asp.language.contents import Contents, FactRun, Section
from dap_asp.language.families import Families
from dap_asp.language.program import Program, SourceRule, Unit
from dap_asp.language.syntax.parser import parse
from dap_asp.language.syntax.scanning import Scanner
from dap_asp.language.syntax.tree import Role, Rule, Statement


class LoadedFile:
    """One file, between scanning and the numbering of rules."""

    def __init__(self, scanner: Scanner, section: Section) -> None:
        self.scanner = scanner
        self.file = scanner.file
        self.folder = Path()  # where its includes are looked for
        self.sections = [(0, section)]  # each with the statement at which it begins
        self.trees: dict[int, list[Statement]] = {}  # several for a statement with theory atoms
        self.replacements: dict[int, str] = {}
        self.translations: dict[int, tuple[str, str]] = {}  # of theory atoms: the plain rules, and the bridges
        self.not_defining: list[int] = []
        self.fact_runs: list[FactRun] = []

    def span(self, statement: int) -> tuple[int, int]:
        return self.scanner.starts[statement], self.scanner.ends[statement]

    def runs(self) -> Iterator[tuple[range, Section]]:
        ends = [start for start, _ in self.sections[1:]] + [len(self.scanner.facts)]
        return ((range(start, end), section) for (start, section), end in zip(self.sections, ends, strict=True))

    def rules(self, statement: int) -> Iterator[tuple[Sequence[Rule], str]]:
        """Yields its source rules: each as one or more of clingo's, and its text if that is in another dialect."""
        for tree in self.trees[statement] if statement in self.trees else [parse(self.file, *self.span(statement))]:
            if tree.keyword not in ("#program", "#const") and not any(rule.head for rule in tree.rules):
                self.not_defining.append(statement)
            yield from (([rule], "") for rule in tree.rules if rule.role not in (Role.HEURISTIC, Role.PROJECT))

    def written_trees(self) -> dict[int, Statement]:
        """Returns the trees whose spans fit the file's text."""
        return {statement: trees[0] for statement, trees in self.trees.items() if statement not in self.translations}

    def contents(self) -> Contents:
        scanner = self.scanner
        return Contents(self.file, scanner.starts, scanner.ends, self.sections, self.written_trees(), self.fact_runs)

    def unit(self) -> Unit:
        plain = {statement: rules for statement, (rules, _) in self.translations.items()}
        whole = {statement: rules + bridges for statement, (rules, bridges) in self.translations.items()}
        defining = {**self.replacements, **dict.fromkeys(self.not_defining, ""), **plain}
        replaced = tuple((*self.span(statement), text) for statement, text in self.replacements.items())
        return Unit(
            self.sections[0][1], self.text_with({**self.replacements, **whole}), self.text_with(defining), replaced
        )

    def text_with(self, replacements: Mapping[int, str]) -> str:
        """The file with some statements replaced. The others keep their lines."""
        pieces, position = [], 0
        for statement in sorted(replacements):
            start, end = self.span(statement)
            pieces += [self.file.text[position:start], replacements[statement]]
            pieces.append("\n" * self.file.text.count("\n", start, end))
            position = end
        return "".join([*pieces, self.file.text[position:]])


class Numbering:
    def __init__(self, program: Program, families: Families) -> None:
        self._program, self._families = program, families
        self._constants = {*program.consts, *program.const_statements}

    def add_all(self, loaded_files: Iterable[LoadedFile]) -> None:
        program, constants = self._program, "|".join(map(re.escape, self._constants))
        uses_constant = re.compile(rf"[(,](?:{constants})[,)]") if constants else None
        for unit, loaded in enumerate(loaded_files):
            program.first_rules.append(program.rule_count)
            program.files.append(loaded.file)
            for statements, section in loaded.runs():
                if program.is_grounded(section, unit):
                    self._add_rules(loaded, statements, section, uses_constant)
            program.units.append(loaded.unit())
            program.contents.append(loaded.contents())

    def _add_rules(
        self, loaded: LoadedFile, statements: range, section: Section, uses_constant: re.Pattern[str] | None
    ) -> None:
        facts, position = loaded.scanner.facts, statements.start
        for statement in statements:
            fact = facts[statement]
            if fact is None or section.parameters or (uses_constant and uses_constant.search(fact)):
                self._add_facts(loaded, position, statement)
                self._add_statement(loaded, statement, section)
                position = statement + 1
        self._add_facts(loaded, position, statements.stop)

    def _add_facts(self, loaded: LoadedFile, first: int, last: int) -> None:
        if first == last:
            return
        program, scanner = self._program, loaded.scanner
        program.facts.append("\n".join([*filter(None, scanner.facts[first:last]), ""]))
        loaded.fact_runs.append(FactRun(range(first, last), program.facts[-1]))
        program.fact_rules.extend(range(program.rule_count, program.rule_count + last - first))
        program.starts += scanner.starts[first:last]
        program.ends += scanner.ends[first:last]

    def _add_member(self, loaded: LoadedFile, statement: int) -> bool:
        program, (start, end) = self._program, loaded.span(statement)
        found = statement not in loaded.trees and self._families.match(loaded.file.text[start:end], self._constants)
        if not found:
            return False
        family, constants = found
        if family.is_empty:
            program.families.append(family)
            family.first = len(program.files) - 1, start, end
        if family.rule.head is None:
            loaded.not_defining.append(statement)
        family.add(program.rule_count, constants)
        if family.rule.role is not Role.WEAK:
            program.family_of[program.rule_count] = family
            program.starts.append(start)
            program.ends.append(end)
        return True

    def _add_statement(self, loaded: LoadedFile, statement: int, section: Section) -> None:
        may_be_member = not section.parameters and not self._program.is_ordered
        if statement in loaded.replacements or (may_be_member and self._add_member(loaded, statement)):
            return
        program, (start, end) = self._program, loaded.span(statement)
        for (rule, *others), written in loaded.rules(statement):
            entry = SourceRule(rule, section, len(program.files) - 1, start, end, tuple(others), written)
            if rule.role in (Role.WEAK, Role.SHOW, Role.QUERY):
                program.directives.append(entry)
                program.has_shown_terms |= rule.role is Role.SHOW
            else:
                program.statements[program.rule_count] = entry
                program.starts.append(start)
                program.ends.append(end)
