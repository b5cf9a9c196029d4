"""Records the syntax trees that go through a `ProgramBuilder`. Those that are as they were parsed keep their place."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import clingo.theory
from clingo import ast

from dap_asp.recorder.names import Unreplayable, is_readable, odd_names_in
from dap_asp.recorder.recording import Event, Log, new_event
from dap_asp.recorder.wrappers.patches import Function, Patches
from dap_asp.recorder.wrappers.texts import files_event, text_event

_VARIABLE = re.compile(r"_*[A-Z][A-Za-z0-9_']*|_")
_ASPIF = re.compile(r"asp \d")


class _Parsed(NamedTuple):
    statements: list[str]
    event: Event


class Trees:
    def __init__(self, patches: Patches) -> None:
        self._recording, self._names = patches.recording, patches.recording.names
        self._parsed: dict[str, list[_Parsed]] = {}  # by the statement after their `#program base.`
        self._rewritten: tuple[str, list[str]] | None = None  # a theory's result, and what is noted in its place
        self._has_odd_variable = False
        patches.watch(ast.ProgramBuilder, "__init__", self._builder)
        patches.watch(ast.ProgramBuilder, "add", self._add)
        patches.watch(ast.ProgramBuilder, "__exit__", self._exit)
        patches.wrap(ast, "parse_string", self._parse_string)
        patches.wrap(ast, "parse_files", self._parse_files)
        patches.wrap(clingo.theory.Theory, "rewrite_ast", self._rewrite)
        patches.watch(ast, "Function", self._function)
        patches.watch(ast, "Variable", self._variable)
        patches.watch(ast.AST, "__setattr__", self._set)

    def _function(self, _: object, location: object, name: str, arguments: object, external: object) -> None:
        self._names.notice(name)

    def _variable(self, _: object, location: object, name: str) -> None:
        self._has_odd_variable |= not _VARIABLE.fullmatch(name)

    def _set(self, _: None, tree: ast.AST, name: str, value: Any) -> None:
        if name == "name" and tree.ast_type == ast.ASTType.Variable:
            self._variable(None, None, value)
        elif name == "name":
            self._names.notice(value)

    def _builder(self, _: None, builder: Any, control: Any) -> None:
        builder._recorded_in, builder._statements = control._recorded_in, []

    def _add(self, _: None, builder: Any, statement: ast.AST) -> None:
        log, statements = builder._recorded_in, builder._statements
        if self._names.may_be_odd or self._has_odd_variable:
            _check_names(statement)
        if not statements:
            log.end_statements()  # those of another builder
            log.flush = partial(self._note, log, statements, new_event("add"))
        text = str(statement)
        statements += self._rewritten[1] if self._rewritten and self._rewritten[0] == text else [text]

    def _exit(self, _: object, builder: Any, *exception: object) -> None:
        builder._recorded_in.end_statements()
        self._parsed.clear()

    def _note(self, log: Log, statements: list[str], first: Event) -> None:
        start = position = 0
        while position < len(statements):
            if parsed := self._parsed_at(statements, position):
                _note_changed(log, statements[start:position], first)
                log.append(parsed.event)
                start = position = position + len(parsed.statements)
            else:
                position += 1
        _note_changed(log, statements[start:], first)
        statements.clear()

    def _parsed_at(self, statements: list[str], position: int) -> _Parsed | None:
        candidates = self._parsed.get(statements[position + 1], []) if position + 1 < len(statements) else []
        for parsed in reversed(candidates):
            if statements[position : position + len(parsed.statements)] == parsed.statements:
                return parsed
        return None

    def _parse(self, parse: Function, callback: Function, control: Any, read: Function) -> None:
        statements: list[str] = []

        def keep(statement: ast.AST) -> None:
            with suppress(UnicodeError):  # it is reported if a builder gets it
                statements.append(str(statement))
            callback(statement)

        parse(keep)
        try:
            event = read()
        except Exception:  # as for a pipe: the statements themselves are recorded then
            return
        texts = [event.get("text", ""), *event.get("files", {}).values()]
        if control is not None and any(map(_ASPIF.match, texts)):
            control._recorded_in.report("a ground program in aspif", is_fatal=True)
        if len(statements) > 1:
            self._parsed.setdefault(statements[1], []).append(_Parsed(statements, event))

    def _parse_string(self, old: Function, program: str, callback: Function, *rest: Any, **keywords: Any) -> None:
        control = rest[0] if rest else keywords.get("control")
        read = partial(text_event, self._recording.origins, program)
        self._parse(lambda keep: old(program, keep, *rest, **keywords), callback, control, read)

    def _parse_files(self, old: Function, files: Sequence[str], callback: Any, *rest: Any, **keywords: Any) -> None:
        control = rest[0] if rest else keywords.get("control")
        self._parse(lambda keep: old(files, keep, *rest, **keywords), callback, control, partial(files_event, files))

    def _rewrite(self, old: Function, theory: Any, stm: ast.AST, add: Function) -> None:
        """The replay rewrites the statement itself, so it is noted as it is now, in place of its first result."""
        unnoted = [str(stm)]

        def pass_on(result: ast.AST) -> None:
            self._rewritten = str(result), unnoted.copy()
            unnoted.clear()
            try:
                add(result)
            finally:
                self._rewritten = None

        old(theory, stm, pass_on)


def _note_changed(log: Log, statements: list[str], first: Event) -> None:
    if statements:
        part = "base" if log.is_in_base else None
        log.append({**first, "part": part, "parameters": [], "text": "\n".join(statements), "origin": None})


def _check_names(statement: ast.AST) -> None:
    """The text of a tree would mean something else if it had, say, a constant that begins with a capital."""
    remaining = [statement]
    while remaining:
        tree = remaining.pop()
        if odd := _odd_names_of(tree):
            raise Unreplayable(f"the name {odd[0]!r} in a syntax tree (clingo's language cannot spell it there)")
        for key in tree.child_keys:
            child = getattr(tree, key)
            remaining += [child] if isinstance(child, ast.AST) else child or []


def _odd_names_of(tree: ast.AST) -> list[str]:
    if tree.ast_type == ast.ASTType.SymbolicTerm:
        return odd_names_in(tree.symbol)
    if tree.ast_type == ast.ASTType.Function and not is_readable(tree.name):
        return [tree.name]
    if tree.ast_type == ast.ASTType.Variable and not _VARIABLE.fullmatch(tree.name):
        return [tree.name]
    return []
