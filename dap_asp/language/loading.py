"""Reads files and what they include into a `Program`."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from clingo.ast import AST, ASTType

from dap_asp.language.families import Families
from dap_asp.language.files.decoding import decode, read_text
from dap_asp.language.files.source_files import SourceFile, identity, stamp_of
from dap_asp.language.fragments import parse_term
from dap_asp.language.log import Action, Ground, Increments
from dap_asp.language.other_systems import refuse_other_systems
from dap_asp.language.program import BASE, Program, Script, Section
from dap_asp.language.readings import Numbering, Reading
from dap_asp.language.syntax.messages import one_line, without_strings_and_comments
from dap_asp.language.syntax.parser import parse
from dap_asp.language.syntax.scanning import NAME, STRING, Scanner
from dap_asp.language.syntax.tree import RESERVED, Kind
from dap_asp.language.theory import DIRECTIVES, directives_of, translated, with_theory_atoms
from dap_asp.values import limits
from dap_asp.values.errors import DebuggerError, Setting, SourceError
from dap_asp.values.options import THEORIES, Options, PathLike
from dap_asp.values.places import VIRTUAL, Problem

_INCLUDE = re.compile(rf"#include ?(?:({STRING})|< ?(\w+) ?>) ?\.")
_SCRIPT = re.compile(r"#script\s*\(\s*(\w+)\s*\)(.*)#end\s*\.", re.DOTALL)
_LONG_NUMBER = re.compile(r"(-?)(?<![\w'])(\d{10,})")
_MOST_ERRORS = 5
_OBJECTIVES = ("&minimize", "&maximize")
INCMODE = f"{VIRTUAL}incmode.lp"  # what clingo adds to a planner
_NO_THEORY = (
    "no #theory defines this atom. Name its solver with `theory` (--theory): clingo-dl, clingcon or clingo-lpx."
)


def load(options: Options) -> Program:
    """For `#include <incmode>` it gives the first round."""
    loader = Loader(Program(consts=consts_of(options), theory=options.theory), options)
    loader.read_all(options.files)
    program = loader.program
    if options.parts is None and not options.theory and not program.theories:
        refuse_other_systems(program, loader.readings)
    if options.parts is None and loader.includes_incmode:
        program.increments = Increments()
        if not loader.declares_query:
            loader.add(SourceFile(INCMODE, "incmode.lp", "#program check(t).\n#external query(t).\n"))
        return loader.finish(list(program.increments.log(loader.unit_count, 0)))
    parts = list(map(_part, ("base",) if options.parts is None else options.parts))
    known = ", ".join(sorted(f"{name}/{arity}" for name, arity in loader.sections))
    for name, values in parts:
        if (name, len(values)) not in loader.sections:
            raise DebuggerError(f"`parts` names {name}/{len(values)}, but the program's parts are {known}.")
    if len(loader.sections) > 1 and all(name == "base" for name, _ in parts):
        program.remarks.append(f"Only the part base is grounded, of {known}. Name the others in `parts` (--part).")
    return loader.finish([Ground(parts, loader.unit_count)])


def consts_of(options: Options) -> dict[str, str]:
    return dict(_const(name, str(value)) for name, value in {**options.clingo.consts, **options.consts}.items())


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


class Loader:
    def __init__(self, program: Program, options: Options) -> None:
        self.program, self.cwd = program, Path(os.path.abspath(options.cwd))
        self.named: set[object] = set()  # clingo reads these in the base part, and skips an #include of one
        self.includes_incmode = self.declares_query = False
        self._contents = {self.cwd / name: data for name, data in options.contents.items()}
        self._allow_scripts = options.allow_scripts
        self._readings: dict[object, Reading] = {}
        self._errors: list[Problem] = []
        self._settings: list[Setting] = []
        self._families = Families()
        self._directives = set(DIRECTIVES)

    @property
    def readings(self) -> list[Reading]:
        return list(self._readings.values())

    def exists(self, path: Path) -> bool:
        return os.path.isfile(path)

    def fetch(self, path: Path) -> SourceFile:
        stamp = stamp_of(path)
        text, remarks = decode(self._contents[path], str(path)) if path in self._contents else read_text(path)
        path = Path(os.path.abspath(path))
        file = SourceFile(str(path), self.name_of(path), text, stamp)
        if remarks:
            message = f"plain clingo may reject or misread this file: {' and '.join(remarks)}. Save it as plain UTF-8."
            self.program.warnings.append(Problem(file.place(0, 0), message, "", "warning"))
        return file

    def read_all(self, names: Sequence[PathLike]) -> None:
        if not names:
            raise DebuggerError("No program was given: `program` has to name a file or a list of files.")
        paths = [self.cwd / os.path.expanduser(name) for name in names]
        self.named = set(map(identity, paths))
        for path in paths:
            self.read(path, Section())

    def scanned(self, file: SourceFile, section: Section) -> Reading:
        return Reading(Scanner(file).scan(), section)

    def to_read(self, reading: Reading) -> Iterable[int]:
        """The statements that are no plain facts."""
        return [index for index, fact in enumerate(reading.scanner.facts) if fact is None]

    def read(self, path: Path, section: Section) -> None:
        if identity(path) not in self._readings:
            self.add(self.fetch(path), section, path)

    def add(self, file: SourceFile, section: Section = BASE, path: Path | None = None) -> None:
        """`path` is where clingo would have read it."""
        reading = self._readings[identity(path) if path else file] = self.scanned(file, section)
        reading.folder = path.parent if path else self.cwd
        self.program.warnings += reading.scanner.warnings
        for statement in self.to_read(reading):
            try:
                self._statement(reading, statement)
            except SourceError as error:
                self._errors += error.problems
                self._settings += error.settings
                # After a refusal or half a statement, further errors would be mere consequences.
                if len(self._errors) >= _MOST_ERRORS or re.search("supported|bracket|decimal", str(error)):
                    self.raise_errors()

    def raise_errors(self) -> None:
        if self._errors:
            raise SourceError(self._errors[:_MOST_ERRORS]).suggesting(*dict.fromkeys(self._settings)) from None

    def name_of(self, path: Path) -> str:
        name = path.relative_to(self.cwd).as_posix() if path.is_relative_to(self.cwd) else path.name
        return (
            str(path)
            if any(name == one.file.name and one.file.path != str(path) for one in self._readings.values())
            else name
        )

    def _statement(self, reading: Reading, statement: int) -> None:
        file, (start, end) = reading.file, reading.span(statement)
        text = file.text[start:end]
        if text.startswith("#theory"):
            self.program.theories.append(text)
            self._directives.update(directives_of(text))
        if text.startswith("#include") and (include := _INCLUDE.fullmatch(one_line(text))):
            if include[1]:
                self._include(re.sub(r"\\(.)", r"\1", include[1][1:-1]), reading, statement)
            elif include[2] == "incmode":
                self.includes_incmode, reading.replacements[statement] = True, ""
            else:
                raise file.error(start, end, "there is no such library.")
        elif script := _SCRIPT.fullmatch(text):
            self.script(script[1], Script(script[2], file.place(start + script.start(2), end)), file, start)
            reading.replacements[statement] = ""
        else:
            if RESERVED in text and re.search(rf"(?<![\w'\"]){RESERVED}", re.sub(STRING, "", one_line(text))):
                raise file.error(start, end, f"names that begin with {RESERVED} are reserved for the debugger.")
            self._check_numbers(file, start, text)
            if "&" in text and self._translate(reading, statement):
                return
            if self._families.match(text):
                return
            trees = reading.trees[statement] = parse(file, start, end)
            for tree in trees:
                self._declaration(tree, reading, statement)

    def script(self, language: str, script: Script, file: SourceFile, start: int) -> None:
        if language != "python":
            raise file.error(start, start + 7, "Lua scripts are not supported. Write the functions in Python.")
        if not self._allow_scripts:
            message = "this script would run Python code. If you trust it, set `allowScripts` (--allow-scripts)."
            raise file.error(start, start + 7, message).suggesting(Setting("allowScripts", True))
        self.program.scripts.append(script)

    def _translate(self, reading: Reading, statement: int) -> bool:
        """Says whether the statement has theory atoms."""
        file, (start, end), atoms = reading.file, reading.span(statement), self.program.theory_atoms
        if not (outline := with_theory_atoms(file.text[start:end])):
            return False
        parse(file, start, end)
        if directive := next((one for one in _OBJECTIVES if "".join(outline.words[0].split()) == one), None):
            message = f"{directive} is ignored: the debugger does not optimise the objective of a theory."
            if self.program.theory:
                self.program.warnings.append(file.problem(start, start + len(directive), message, "warning"))
                reading.replacements[statement] = ""
                return True
        problem, parameters = file.problem(start, end, ""), reading.sections[-1][1].parameters
        rules, bridges, new = translated(outline, len(atoms), parameters, self._directives, problem)
        reading.translations[statement] = rules, bridges
        reading.trees[statement] = parse(SourceFile(file.path, file.name, rules), 0, len(rules))
        atoms += new
        return True

    def _check_numbers(self, file: SourceFile, start: int, text: str) -> None:
        for found in _LONG_NUMBER.finditer(without_strings_and_comments(text)) if _LONG_NUMBER.search(text) else ():
            if len(found[2]) > 10 or int(found[2]) >= limits.INTEGERS + bool(found[1]):
                message = "this number overflows clingo's 32-bit integers, and is read as another one."
                self.program.warnings.append(
                    file.problem(start + found.start(), start + found.end(), message, "warning")
                )

    def _declaration(self, tree: AST, reading: Reading, statement: int) -> None:
        kind, program = tree.ast_type, self.program
        if kind == ASTType.Program:
            reading.sections.append((statement, Section(tree.name, tuple(one.name for one in tree.parameters))))
        elif kind == ASTType.Definition:
            program.const_statements[tree.name] = program.const_statements.get(tree.name, "") + str(tree)
            program.const_places[tree.name] = list(self._readings.values()).index(reading), *reading.span(statement)
        elif kind == ASTType.External:
            self.declares_query |= (
                str(tree.atom) == f"query({','.join(reading.sections[-1][1].parameters)})"
                and not tree.body
                and reading.sections[-1][1].name == "check"
            )
        elif kind == ASTType.Defined:
            program.declared.add(f"{'' if tree.positive else '-'}{tree.name}/{tree.arity}")
        elif kind == ASTType.ShowSignature:
            program.shown = program.shown or set()
            program.shown.add(f"{'' if tree.positive else '-'}{tree.name}/{tree.arity}")

    def _include(self, name: str, reading: Reading, statement: int) -> None:
        library = [Path(folder) for folder in os.environ.get("CLINGOPATH", "").split(os.pathsep) if folder]
        folders = list(dict.fromkeys([self.cwd, reading.folder, *library]))  # clingo's order
        path = next((folder / name for folder in folders if self.exists(folder / name)), None)
        if path is None:
            message = f"the included file {name} was not found in {' or '.join(map(str, folders))}."
            raise reading.file.error(*reading.span(statement), message)
        reading.replacements[statement] = ""
        if identity(path) not in self._readings and identity(path) not in self.named:
            self.read(path, reading.sections[-1][1])
            # clingo returns to the base part after an included file.
            reading.sections.append((statement, Section()))
            reading.replacements[statement] = "#program base."

    def finish(self, log: list[Action]) -> Program:
        self.raise_errors()
        self.program.log = log
        Numbering(self.program, self._families).add_all(self._readings.values())
        if self.program.theory_atoms and not self.program.theory and not self.program.theories:
            first = self.program.theory_atoms[0]
            error = SourceError([first.problem._replace(message=_NO_THEORY)])
            raise error.suggesting(*(Setting("theory", name) for name in THEORIES))
        return self.program

    @property
    def sections(self) -> set[tuple[str, int]]:
        return {(one.name, len(one.parameters)) for each in self._readings.values() for _, one in each.sections}

    @property
    def unit_count(self) -> int:
        return len(self._readings)
