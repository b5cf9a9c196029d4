"""Reads files and what they include into a `Program`."""

import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from clingo.ast import AST, ASTType

from dap_asp import limits
from dap_asp.errors import DebuggerError, SourceError
from dap_asp.options import Options
from dap_asp.places import Problem
from dap_asp.source.decoding import decode, read_text
from dap_asp.source.diagnostics import one_line, without_strings_and_comments
from dap_asp.source.families import Families
from dap_asp.source.files import SourceFile, identity, stamp_of
from dap_asp.source.fragments import parse_term
from dap_asp.source.parsing import THEORY, parse, to_rule
from dap_asp.source.program import Program, Script, Section, Statement, Unit
from dap_asp.source.scanning import NAME, STRING, Scanner
from dap_asp.source.syntax import RESERVED, Kind, Role

_INCLUDE = re.compile(rf"#include ?(?:({STRING})|< ?(\w+) ?>) ?\.")
_SCRIPT = re.compile(r"#script\s*\(\s*(\w+)\s*\)(.*)#end\s*\.", re.DOTALL)
_LONG_NUMBER = re.compile(r"(-?)(?<![\w'])(\d{10,})")
_MOST_ERRORS = 5
_INCMODE = (
    "#include <incmode> is not supported. Remove it, and name the steps to ground in `parts`, "
    'such as ["base", "step(1)", "step(2)", "check(2)"], with `externals` {"query(2)": true}.'
)


def load(options: Options) -> Program:
    names = [*options.program, *options.clingo.files]
    if not names:
        raise DebuggerError("No program was given: `program` has to name a file or a list of files.")
    consts = dict(_const(name, str(value)) for name, value in {**options.clingo.consts, **options.consts}.items())
    program = Program(consts=consts, parts=list(map(_part, options.parts)))
    loader = _Loader(program, Path(os.path.abspath(options.cwd)), options.allow_scripts)
    paths = [loader.cwd / os.path.expanduser(name) for name in names]
    loader.named = set(map(identity, paths))
    loader.contents = {loader.cwd / name: data for name, data in options.contents.items()}
    for path in paths:
        loader.read(path, Section())
    loader.finish()
    return program


def _const(name: str, value: str) -> tuple[str, str]:
    if not re.fullmatch(NAME, name) or name == "not":
        raise DebuggerError(f"`{name}` cannot be the name of a constant: it has to begin in lower case.")
    try:
        term = parse_term(value)
    except DebuggerError as error:
        raise DebuggerError(f"The value of the constant {name} is wrong. {error}") from None
    if any(part.kind in (Kind.VARIABLE, Kind.POOL) or part.name == ".." for part in term.walk()):
        raise DebuggerError(f"The value of the constant {name} has to be one term without variables, not `{value}`.")
    return name, str(term)


def _part(text: str) -> tuple[str, tuple[str, ...]]:
    term = parse_term(text)
    if term.kind is not Kind.FUNCTION or not term.name or term.variables:
        raise DebuggerError(f"`{text}` is not a program part. Write a name, with values if it has parameters: step(1).")
    return term.name, tuple(map(str, term.arguments))


class _Reading:
    """One file, between scanning and the numbering of rules."""

    def __init__(self, scanner: Scanner, section: Section) -> None:
        self.scanner = scanner
        self.file = scanner.file
        self.sections = [(0, section)]  # each with the statement at which it begins
        self.trees: dict[int, list[AST]] = {}
        self.replacements: dict[int, str] = {}
        self.not_defining: list[int] = []

    def span(self, statement: int) -> tuple[int, int]:
        return self.scanner.starts[statement], self.scanner.ends[statement]

    def runs(self) -> Iterator[tuple[range, Section]]:
        ends = [start for start, _ in self.sections[1:]] + [len(self.scanner.facts)]
        return ((range(start, end), section) for (start, section), end in zip(self.sections, ends, strict=True))

    def text_with(self, replacements: Mapping[int, str]) -> str:
        """The file with some statements replaced. The others keep their lines."""
        pieces, position = [], 0
        for statement in sorted(replacements):
            start, end = self.span(statement)
            pieces += [self.file.text[position:start], replacements[statement]]
            pieces.append("\n" * self.file.text.count("\n", start, end))
            position = end
        return "".join([*pieces, self.file.text[position:]])


class _Loader:
    def __init__(self, program: Program, cwd: Path, allow_scripts: bool) -> None:
        self.cwd = cwd
        self.named: set[object] = set()  # clingo reads these in the base part, and skips an #include of one
        self.contents: dict[Path, bytes] = {}
        self._program = program
        self._allow_scripts = allow_scripts
        self._readings: dict[object, _Reading] = {}
        self._errors: list[Problem] = []
        self._families = Families()
        self._constants: set[str] = set()

    def read(self, path: Path, section: Section) -> None:
        if identity(path) in self._readings:
            return
        stamp = stamp_of(path)
        text, remarks = decode(self.contents[path], str(path)) if path in self.contents else read_text(path)
        path = Path(os.path.abspath(path))
        file = SourceFile(str(path), self._name(path), text, stamp)
        if remarks:
            message = f"plain clingo may reject or misread this file: {' and '.join(remarks)}. Save it as plain UTF-8."
            self._program.warnings.append(Problem(file.place(0, 0), message, "", "warning"))
        reading = self._readings[identity(path)] = _Reading(Scanner(file).scan(), section)
        self._program.warnings += reading.scanner.warnings
        for statement in [index for index, fact in enumerate(reading.scanner.facts) if fact is None]:
            try:
                self._statement(reading, statement)
            except SourceError as error:
                self._errors += error.problems
                # After a refusal or half a statement, further errors would be mere consequences.
                if len(self._errors) >= _MOST_ERRORS or re.search("supported|bracket|decimal", str(error)):
                    raise SourceError(self._errors[:_MOST_ERRORS]) from None

    def _name(self, path: Path) -> str:
        name = path.relative_to(self.cwd).as_posix() if path.is_relative_to(self.cwd) else path.name
        return str(path) if any(name == other.file.name for other in self._readings.values()) else name

    def _statement(self, reading: _Reading, statement: int) -> None:
        file, (start, end) = reading.file, reading.span(statement)
        text = file.text[start:end]
        if text.startswith("#theory"):
            raise file.error(start, start + 7, THEORY)
        if text.startswith("#include") and (include := _INCLUDE.fullmatch(one_line(text))):
            if include[2]:
                raise file.error(start, end, _INCMODE if include[2] == "incmode" else "there is no such library.")
            self._include(re.sub(r"\\(.)", r"\1", include[1][1:-1]), reading, statement)
        elif script := _SCRIPT.fullmatch(text):
            if script[1] != "python":
                raise file.error(start, start + 7, "Lua scripts are not supported. Write the functions in Python.")
            if not self._allow_scripts:
                message = "this script would run Python code. If you trust it, set `allowScripts` (--allow-scripts)."
                raise file.error(start, start + 7, message)
            self._program.scripts.append(Script(script[2], file.place(start + script.start(2), end)))
            reading.replacements[statement] = ""
        else:
            if RESERVED in text and re.search(rf"(?<![\w'\"]){RESERVED}", re.sub(STRING, "", one_line(text))):
                raise file.error(start, end, f"names that begin with {RESERVED} are reserved for the debugger.")
            self._check_numbers(file, start, text)
            if self._families.match(text):
                return
            trees = reading.trees[statement] = parse(file, start, end)
            for tree in trees:
                self._declaration(tree, reading, statement)

    def _check_numbers(self, file: SourceFile, start: int, text: str) -> None:
        for found in _LONG_NUMBER.finditer(without_strings_and_comments(text)) if _LONG_NUMBER.search(text) else ():
            if len(found[2]) > 10 or int(found[2]) >= limits.INTEGERS + bool(found[1]):
                message = "this number overflows clingo's 32-bit integers, and is read as another one."
                self._program.warnings.append(
                    file.problem(start + found.start(), start + found.end(), message, "warning")
                )

    def _declaration(self, tree: AST, reading: _Reading, statement: int) -> None:
        kind, program = tree.ast_type, self._program
        if kind == ASTType.Program:
            reading.sections.append((statement, Section(tree.name, tuple(one.name for one in tree.parameters))))
        elif kind == ASTType.Definition:
            program.const_statements[tree.name] = program.const_statements.get(tree.name, "") + str(tree)
            program.const_places[tree.name] = list(self._readings.values()).index(reading), *reading.span(statement)
        elif kind == ASTType.Defined:
            program.declared.add(f"{'' if tree.positive else '-'}{tree.name}/{tree.arity}")
        elif kind == ASTType.ShowSignature:
            program.shown = program.shown or set()
            program.shown.add(f"{'' if tree.positive else '-'}{tree.name}/{tree.arity}")

    def _include(self, name: str, reading: _Reading, statement: int) -> None:
        library = [Path(folder) for folder in os.environ.get("CLINGOPATH", "").split(os.pathsep) if folder]
        folders = list(dict.fromkeys([self.cwd, Path(reading.file.path).parent, *library]))  # clingo's order
        path = next((folder / name for folder in folders if os.path.isfile(folder / name)), None)
        if path is None:
            message = f"the included file {name} was not found in {' or '.join(map(str, folders))}."
            raise reading.file.error(*reading.span(statement), message)
        reading.replacements[statement] = ""
        if identity(path) not in self._readings and identity(path) not in self.named:
            self.read(path, reading.sections[-1][1])
            # clingo returns to the base part after an included file.
            reading.sections.append((statement, Section()))
            reading.replacements[statement] = "#program base."

    def finish(self) -> None:
        if self._errors:
            raise SourceError(self._errors)
        program = self._program
        declared = {(one.name, len(one.parameters)) for each in self._readings.values() for _, one in each.sections}
        for name, values in program.parts:
            if (name, len(values)) not in declared:
                known = ", ".join(sorted(f"{name}/{arity}" for name, arity in declared))
                raise DebuggerError(f"`parts` names {name}/{len(values)}, but the program's parts are {known}.")
        grounded = {(name, len(values)) for name, values in program.parts}
        self._constants = {*program.consts, *program.const_statements}
        constants = "|".join(map(re.escape, self._constants))
        uses_constant = re.compile(rf"[(,](?:{constants})[,)]") if constants else None
        for reading in self._readings.values():
            program.first_rules.append(program.rule_count)
            program.files.append(reading.file)
            for statements, section in reading.runs():
                if (section.name, len(section.parameters)) in grounded:
                    self._add_rules(reading, statements, section, uses_constant)
            defining = reading.text_with({**reading.replacements, **dict.fromkeys(reading.not_defining, "")})
            replaced = tuple((*reading.span(statement), text) for statement, text in reading.replacements.items())
            program.units.append(
                Unit(reading.sections[0][1], reading.text_with(reading.replacements), defining, replaced)
            )

    def _add_rules(
        self, reading: _Reading, statements: range, section: Section, uses_constant: re.Pattern[str] | None
    ) -> None:
        facts, position = reading.scanner.facts, statements.start
        for statement in statements:
            fact = facts[statement]
            if fact is None or section.parameters or (uses_constant and uses_constant.search(fact)):
                self._add_facts(reading, position, statement)
                self._add_statement(reading, statement, section)
                position = statement + 1
        self._add_facts(reading, position, statements.stop)

    def _add_facts(self, reading: _Reading, first: int, last: int) -> None:
        if first == last:
            return
        program, scanner = self._program, reading.scanner
        program.facts.append("\n".join([*filter(None, scanner.facts[first:last]), ""]))
        program.fact_rules.extend(range(program.rule_count, program.rule_count + last - first))
        program.starts += scanner.starts[first:last]
        program.ends += scanner.ends[first:last]

    def _add_member(self, reading: _Reading, statement: int) -> bool:
        program, (start, end) = self._program, reading.span(statement)
        found = statement not in reading.trees and self._families.match(reading.file.text[start:end], self._constants)
        if not found:
            return False
        family, constants = found
        if family.is_empty:
            program.families.append(family)
            family.first = len(program.files) - 1, start, end
        if family.rule.head is None:
            reading.not_defining.append(statement)
        family.add(program.rule_count, constants)
        if family.rule.role is not Role.WEAK:
            program.family_of[program.rule_count] = family
            program.starts.append(start)
            program.ends.append(end)
        return True

    def _add_statement(self, reading: _Reading, statement: int, section: Section) -> None:
        if statement in reading.replacements or (not section.parameters and self._add_member(reading, statement)):
            return
        program, (start, end) = self._program, reading.span(statement)
        for tree in reading.trees[statement] if statement in reading.trees else parse(reading.file, start, end):
            rule = to_rule(tree, reading.file, start, end)
            if (rule is None or rule.head is None) and tree.ast_type not in (ASTType.Program, ASTType.Definition):
                reading.not_defining.append(statement)
            if rule is None:
                continue
            entry = Statement(rule, section, len(program.files) - 1, start, end)
            if rule.role in (Role.WEAK, Role.SHOW):
                program.directives.append(entry)
            else:
                program.statements[program.rule_count] = entry
                program.starts.append(start)
                program.ends.append(end)
