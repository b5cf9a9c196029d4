"""Reads files and what they include into a `Program`."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from dap_asp.language.contents import BASE, Section
from dap_asp.language.families import Families
from dap_asp.language.files.decoding import decode, read_text
from dap_asp.language.files.source_files import SourceFile, identity, stamp_of
from dap_asp.language.fragments import parse_term
from dap_asp.language.loaded_files import LoadedFile, Numbering
from dap_asp.language.log import Action, Ground, Increments
from dap_asp.language.other_systems import refuse_other_systems
from dap_asp.language.program import Program, Script
from dap_asp.language.syntax.parser import parse
from dap_asp.language.syntax.scanning import Scanner
from dap_asp.language.syntax.terms import function
from dap_asp.language.syntax.tokens import NAME, STRING, one_line, without_strings_and_comments
from dap_asp.language.syntax.tree import POSITIVE, RESERVED, Directive, Kind, Literal, Role, Rule, Statement
from dap_asp.language.theory import DIRECTIVES, directives_of, name_of, theory_atoms_in, translated
from dap_asp.values import limits
from dap_asp.values.advice import given, named
from dap_asp.values.errors import DebuggerError, Setting, SourceError
from dap_asp.values.options import THEORIES, Options, PathLike
from dap_asp.values.places import VIRTUAL, Problem

_INCLUDE = re.compile(rf"#include ?(?:({STRING})|< ?(\w+) ?>) ?\.")
_SCRIPT = re.compile(r"#script\s*\(\s*(\w+)\s*\)(.*)#end\s*\.", re.DOTALL)
_LONG_NUMBER = re.compile(r"(-?)(?<![\w'])(\d{10,})")
_MOST_ERRORS = 5
_FINAL_ERRORS = ("unsupported", "unclosed-bracket", "decimal-number")  # Further ones would be mere consequences.
_OBJECTIVES = ("&minimize", "&maximize")
INCMODE = f"{VIRTUAL}incmode.lp"  # what clingo adds to a planner
_NO_THEORY = f"no #theory defines this atom. Name its solver with {named('theory')}: clingo-dl, clingcon or clingo-lpx."


def load(options: Options) -> Program:
    """For `#include <incmode>` it gives the first round."""
    loader = Loader(Program(consts=consts_of(options), theory=options.theory), options)
    loader.read_all(options.files)
    program = loader.program
    program.ignores_heuristics = ignores_heuristics(options)
    if options.parts is None and not options.theory and not program.theories:
        refuse_other_systems(program, loader.loaded_files)
    if options.parts is None and loader.includes_incmode:
        program.increments = Increments()
        if not loader.declares_query:
            loader.add(SourceFile(INCMODE, "incmode.lp", "#program check(t).\n#external query(t).\n"))
        return loader.finish(list(program.increments.log(loader.unit_count, 0)))
    parts = list(map(_part, ("base",) if options.parts is None else options.parts))
    known = ", ".join(sorted(f"{name}/{arity}" for name, arity in loader.sections))
    for name, values in parts:
        if (name, len(values)) not in loader.sections:
            raise DebuggerError(f"{named('parts')} names {name}/{len(values)}, but the program's parts are {known}.")
    if len(loader.sections) > 1 and all(name == "base" for name, _ in parts):
        program.remarks.append(f"Only the part base is grounded, of {known}. Name the others with {named('parts')}.")
    return loader.finish([Ground(parts, loader.unit_count)])


def consts_of(options: Options) -> dict[str, str]:
    return dict(_const(name, str(value)) for name, value in {**options.clingo.consts, **options.consts}.items())


def ignores_heuristics(options: Options) -> bool:
    """A configuration from a file may choose the heuristic too."""
    given = [option.lower() for option in options.clingo.passed_on]
    has_own_configuration = any(re.match(r"--configuration=.*[./\\]", option) for option in given)
    return not has_own_configuration and not any(option.startswith("--heuristic=dom") for option in given)


def included_by(text: str) -> tuple[str, bool] | None:
    """For a well-formed #include, returns the name and whether it is that of a library."""
    if not text.startswith("#include") or not (include := _INCLUDE.fullmatch(one_line(text))):
        return None
    return (re.sub(r"\\(.)", r"\1", include[1][1:-1]), False) if include[1] else (include[2], True)


def include_folders(cwd: Path, own_folder: Path) -> list[Path]:
    """Returns the folders in which clingo looks for an included file, in its order."""
    library = [Path(folder) for folder in os.environ.get("CLINGOPATH", "").split(os.pathsep) if folder]
    return list(dict.fromkeys([cwd, own_folder, *library]))


def missing_include(name: str, folders: Sequence[Path]) -> str:
    return f"the included file {name} was not found in {' or '.join(map(str, folders))}."


def encoding_warning(file: SourceFile, remarks: Sequence[str]) -> Problem:
    message = f"plain clingo may reject or misread this file: {' and '.join(remarks)}. Save it as plain UTF-8."
    return Problem(file.place(0, 0), message, "", "warning", "encoding")


def overflows(file: SourceFile, start: int, text: str) -> Iterator[Problem]:
    """Yields a warning for each number of the statement that is too large."""
    for found in _LONG_NUMBER.finditer(without_strings_and_comments(text)) if _LONG_NUMBER.search(text) else ():
        if len(found[2]) > 10 or int(found[2]) >= limits.INTEGERS + bool(found[1]):
            message = "this number overflows clingo's 32-bit integers, and is read as another one."
            yield file.problem(start + found.start(), start + found.end(), message, "warning", "overflow")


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
        self._loaded_files: dict[object, LoadedFile] = {}
        self._errors: list[Problem] = []
        self._settings: list[Setting] = []
        self._families = Families()
        self._directives = set(DIRECTIVES)

    @property
    def loaded_files(self) -> list[LoadedFile]:
        return list(self._loaded_files.values())

    def exists(self, path: Path) -> bool:
        return os.path.isfile(path)

    def fetch(self, path: Path) -> SourceFile:
        stamp = stamp_of(path)
        text, remarks = decode(self._contents[path], str(path)) if path in self._contents else read_text(path)
        path = Path(os.path.abspath(path))
        file = SourceFile(str(path), self.name_of(path), text, stamp)
        if remarks:
            self.program.warnings.append(encoding_warning(file, remarks))
        return file

    def read_all(self, names: Sequence[PathLike]) -> None:
        if not names:
            raise DebuggerError("No program was given: `program` has to name a file or a list of files.")
        paths = [self.cwd / os.path.expanduser(name) for name in names]
        self.named = set(map(identity, paths))
        for path in paths:
            self.read(path, Section())

    def scanned(self, file: SourceFile, section: Section) -> LoadedFile:
        return LoadedFile(Scanner(file).scan().checked(), section)

    def to_read(self, loaded: LoadedFile) -> Iterable[int]:
        """The statements that are no plain facts."""
        return [index for index, fact in enumerate(loaded.scanner.facts) if fact is None]

    def read(self, path: Path, section: Section) -> None:
        if identity(path) not in self._loaded_files:
            self.add(self.fetch(path), section, path)

    def add(self, file: SourceFile, section: Section = BASE, path: Path | None = None) -> None:
        """`path` is where clingo would have read it."""
        loaded = self._loaded_files[identity(path) if path else file] = self.scanned(file, section)
        loaded.folder = path.parent if path else self.cwd
        self.program.warnings += loaded.scanner.warnings
        for statement in self.to_read(loaded):
            try:
                self._statement(loaded, statement)
            except SourceError as error:
                self._errors += error.problems
                self._settings += error.settings
                if len(self._errors) >= _MOST_ERRORS or error.problems[0].code in _FINAL_ERRORS:
                    self.raise_errors()

    def raise_errors(self) -> None:
        if self._errors:
            raise SourceError(self._errors[:_MOST_ERRORS]).suggesting(*dict.fromkeys(self._settings)) from None

    def name_of(self, path: Path) -> str:
        name = path.relative_to(self.cwd).as_posix() if path.is_relative_to(self.cwd) else path.name
        return (
            str(path)
            if any(name == one.file.name and one.file.path != str(path) for one in self._loaded_files.values())
            else name
        )

    def _statement(self, loaded: LoadedFile, statement: int) -> None:
        file, (start, end) = loaded.file, loaded.span(statement)
        text = file.text[start:end]
        if text.startswith("#theory"):
            self.program.theories.append(text)
            self._directives.update(directives_of(text))
        if include := included_by(text):
            name, is_library = include
            if not is_library:
                self._include(name, loaded, statement)
            elif name == "incmode":
                self.includes_incmode, loaded.replacements[statement] = True, ""
            else:
                raise file.error(start, end, "there is no such library.")
        elif script := _SCRIPT.fullmatch(text):
            self.script(script[1], Script(script[2], file.place(start + script.start(2), end)), file, start)
            loaded.replacements[statement] = ""
        else:
            if RESERVED in text and re.search(rf"(?<![\w'\"]){RESERVED}", re.sub(STRING, "", one_line(text))):
                raise file.error(start, end, f"names that begin with {RESERVED} are reserved for the debugger.")
            self.program.warnings += overflows(file, start, text)
            if "&" not in text and self._families.match(text):
                return
            loaded.trees[statement] = [tree := parse(file, start, end)]
            if theory_atoms_in(tree):
                self._translate(tree, loaded, statement)
            self._declaration(tree, loaded, statement)

    def script(self, language: str, script: Script, file: SourceFile, start: int) -> None:
        if language != "python":
            raise file.error(
                start, start + 7, "Lua scripts are not supported. Write the functions in Python.", "unsupported"
            )
        if not self._allow_scripts:
            message = f"this script would run Python code. If you trust it, {given('allowScripts')}."
            raise file.error(start, start + 7, message, "script").suggesting(Setting("allowScripts", True))
        self.program.scripts.append(script)

    def _translate(self, tree: Statement, loaded: LoadedFile, statement: int) -> None:
        """Replaces a statement that has theory atoms by plain rules."""
        file, (start, end), atoms = loaded.file, loaded.span(statement), self.program.theory_atoms
        if (name := name_of(theory_atoms_in(tree)[0])) in _OBJECTIVES and self.program.theory:
            message = f"{name} is ignored: the debugger does not optimise the objective of a theory."
            self.program.warnings.append(file.problem(start, start + len(name), message, "warning", "unsupported"))
            loaded.replacements[statement] = ""
            return
        problem, parameters = file.problem(start, end, ""), loaded.sections[-1][1].parameters
        rules, bridges, new = translated(tree, len(atoms), parameters, self._directives, problem)
        loaded.translations[statement] = rules, bridges
        scanner = Scanner(plain := SourceFile(file.path, file.name, rules)).scan()
        loaded.trees[statement] = [parse(plain, *span) for span in zip(scanner.starts, scanner.ends, strict=True)]
        atoms += new

    def _declaration(self, tree: Statement, loaded: LoadedFile, statement: int) -> None:
        program, section = self.program, loaded.sections[-1][1]
        keyword, term, terms, signature = tree.directive or Directive("")
        name = term.name if term else ""
        if keyword == "#program":
            loaded.sections.append((statement, Section(name, tuple(one.name for one in terms))))
        elif keyword == "#const":
            program.const_statements[name] = program.const_statements.get(name, "") + one_line(tree.text)
            program.const_places[name] = self.loaded_files.index(loaded), *loaded.span(statement)
        elif keyword == "#defined" and signature:
            program.declared.add(signature)
        elif keyword == "#show":
            program.shown = {*(program.shown or ()), *([signature] if signature else [])}
        elif section.name == "check":
            query = Literal(POSITIVE, function("query", *map(function, section.parameters)))
            self.declares_query |= Rule(query, (), Role.EXTERNAL) in tree.rules

    def _include(self, name: str, loaded: LoadedFile, statement: int) -> None:
        folders = include_folders(self.cwd, loaded.folder)
        path = next((folder / name for folder in folders if self.exists(folder / name)), None)
        if path is None:
            raise loaded.file.error(*loaded.span(statement), missing_include(name, folders), "missing-include")
        loaded.replacements[statement] = ""
        if identity(path) not in self._loaded_files and identity(path) not in self.named:
            self.read(path, loaded.sections[-1][1])
            # clingo returns to the base part after an included file.
            loaded.sections.append((statement, Section()))
            loaded.replacements[statement] = "#program base."

    def finish(self, log: list[Action]) -> Program:
        self.raise_errors()
        self.program.log = log
        Numbering(self.program, self._families).add_all(self._loaded_files.values())
        if self.program.theory_atoms and not self.program.theory and not self.program.theories:
            first = self.program.theory_atoms[0]
            error = SourceError([first.problem._replace(message=_NO_THEORY)])
            raise error.suggesting(*(Setting("theory", name) for name in THEORIES))
        return self.program

    @property
    def sections(self) -> set[tuple[str, int]]:
        return {(one.name, len(one.parameters)) for each in self._loaded_files.values() for _, one in each.sections}

    @property
    def unit_count(self) -> int:
        return len(self._loaded_files)
