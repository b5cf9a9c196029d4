"""Changes clingo's classes in place, so that subclasses and wrappers such as clorm's are recorded too."""

from __future__ import annotations

import os
import re
import sys
import weakref
from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from types import ModuleType
from typing import Any

import clingo
import clingo.application
import clingo.script
import clingo.theory
from clingo import ast

from dap_asp.recorder import FORMAT, VERSION
from dap_asp.recorder.backend import Nameless, Names, Session
from dap_asp.recorder.origins import Origins, read, with_includes

Event = dict[str, Any]

_THEORIES = {"clingodl": "clingo-dl", "clingcon": "clingcon", "clingolpx": "clingo-lpx"}
_BACKEND_CALLS = [name for name in vars(Session) if name.startswith("add_")]
_TRUTH = {True: "true", False: "false", None: "free"}


def _patch(owner: Any, name: str, replacement: Callable[..., Any]) -> None:
    """The replacement gets the old function first. clorm needs the old one's documentation."""
    if old := getattr(owner, name, None):
        setattr(owner, name, wraps(old)(lambda *arguments, **keywords: replacement(old, *arguments, **keywords)))


def _consts(arguments: Iterable[str]) -> dict[str, str]:
    return dict(
        re.findall(r"\0(?:-c\0?|--const[=\0])\s*([\w']+)\s*=([^\0]*)", "".join(f"\0{one}" for one in arguments))
    )


def _verdict(result: clingo.SolveResult) -> str:
    return "SAT" if result.satisfiable else "UNSAT" if result.unsatisfiable else "UNKNOWN"


class _Log:
    """What one Control was given."""

    def __init__(self, control: clingo.Control, consts: dict[str, str]) -> None:
        self.events: list[Event] = []
        self.saved: Event = {"consts": consts, "theory": None, "events": self.events}
        self.names = Names(weakref.proxy(control))
        self.assumptions: list[str] = []  # from the backend, for the next solve call


class _Functions:
    """Stands for the context, and keeps what its functions return."""

    def __init__(self, context: object, calls: list[Any]) -> None:
        self.__context, self.__calls = context, calls

    def __getattr__(self, name: str) -> Callable[..., Any]:
        def call(*arguments: clingo.Symbol) -> list[clingo.Symbol]:
            if isinstance(self.__context, ModuleType) and not hasattr(self.__context, name):
                return []
            result = getattr(self.__context, name)(*arguments)
            values = list(result) if isinstance(result, Iterable) else [result]
            self.__calls.append([name, list(map(str, arguments)), list(map(str, values))])
            return values

        return call


class Recorder:
    def __init__(self) -> None:
        self._origins, self._controls, self._solves = Origins(), list[Event](), 0
        self._main_consts: dict[str, str] = {}
        self._has_scripts = False
        self._unrewritten: list[str] | None = None  # while a theory rewrites a statement, and until it is recorded
        self._parsed: list[tuple[list[str], list[Event]]] = []  # what each recent parse gave, and what it read
        control, builder = clingo.Control, ast.ProgramBuilder
        for name in ("add", "load", "ground", "solve", "assign_external", "release_external", "backend"):
            _patch(control, name, getattr(self, f"_{name}"))
        _patch(control, "__init__", self._control)
        _patch(control, "register_propagator", self._unreplayable("a propagator in Python", is_fatal=False))
        _patch(control, "remove_minimize", self._unreplayable("the removal of #minimize statements", is_fatal=False))
        _patch(control, "load_aspif", self._unreplayable("a ground program in aspif", is_fatal=True))
        for name in ("add_atom", *_BACKEND_CALLS, "add_theory_atom", "add_theory_atom_with_guard"):
            _patch(clingo.Backend, name, self._backend_call)
        _patch(clingo.Backend, "__exit__", self._backend_exit)
        _patch(builder, "__init__", self._builder)
        _patch(builder, "add", self._statement)
        _patch(builder, "__exit__", self._builder_exit)
        _patch(ast, "parse_string", self._parse_string)
        _patch(ast, "parse_files", self._parse_files)
        _patch(clingo.SolveHandle, "get", self._result)
        _patch(clingo.SolveHandle, "model", self._model)
        _patch(clingo.theory.Theory, "register", self._theory)
        _patch(clingo.theory.Theory, "rewrite_ast", self._rewrite)
        _patch(clingo.script, "enable_python", self._enable_python)
        _patch(clingo.application, "clingo_main", self._clingo_main)
        vars(clingo)["clingo_main"] = clingo.application.clingo_main

    def recording(self) -> Event:
        return {"format": FORMAT, "version": VERSION, "cwd": os.getcwd(), "controls": self._controls}

    def run_main(self, main: ModuleType, arguments: Sequence[str]) -> None:
        """Left to itself, clingo would load the files unseen."""
        clingo.script.enable_python()
        control = clingo.Control([one for one in arguments if one.startswith("-")], lambda *_: None)
        for path in (one for one in arguments if not one.startswith("-")):
            control.load(path)
        main.main(control)

    def _note(self, control: Any, kind: str, **details: Any) -> Event:
        control._recorded.events.append(event := {"do": kind, "at": self._origins.caller(), **details})
        return event

    def _unreplayable(self, what: str, is_fatal: bool) -> Callable[..., Any]:
        def call(old: Callable[..., Any], control: Any, *arguments: Any, **keywords: Any) -> Any:
            self._note(control, "other", what=what, fatal=is_fatal)
            return old(control, *arguments, **keywords)

        return call

    # Control

    def _control(self, old: Callable[..., None], control: Any, *arguments: Any, **keywords: Any) -> None:
        old(control, *arguments, **keywords)
        options = arguments[0] if arguments else keywords.get("arguments", ())
        control._recorded = _Log(control, _consts(options) if isinstance(options, Sequence) else self._main_consts)
        self._controls.append(control._recorded.saved)

    def _text(self, text: str, part: str = "base", parameters: Sequence[str] = ()) -> Event:
        origin, files = self._origins.find(text), with_includes(text, ".", {})
        text = origin.pop("text") if origin else text
        details = {"part": part, "parameters": list(parameters), "text": text, "origin": origin, "files": files}
        return {"do": "add", "at": self._origins.caller(), **details}

    def _file(self, path: str) -> Event:
        if path == "-" or not os.path.isfile(path):
            return {"do": "other", "at": self._origins.caller(), "what": f"the input {path}", "fatal": True}
        text, path = read(path), os.path.abspath(path)
        files = with_includes(text, os.path.dirname(path), {path: text})
        return {"do": "load", "at": self._origins.caller(), "path": path, "files": files}

    def _add(self, old: Callable[..., None], control: Any, *arguments: Any, **keywords: Any) -> None:
        names = ("program",) if len(arguments) + len(keywords) == 1 else ("name", "parameters", "program")
        given = {**dict(zip(names, arguments, strict=False)), **keywords}
        old(control, *arguments, **keywords)
        control._recorded.events.append(
            self._text(given["program"], given.get("name", "base"), given.get("parameters", ()))
        )

    def _load(self, old: Callable[..., None], control: Any, path: str) -> None:
        event = self._file(path)
        old(control, path)
        control._recorded.events.append(event)

    def _ground(
        self, old: Callable[..., None], control: Any, parts: Any = (("base", ()),), context: Any = None
    ) -> None:
        parts, calls = [(name, list(values)) for name, values in parts], list[Any]()
        event = self._note(
            control, "ground", parts=[[name, list(map(str, values))] for name, values in parts], calls=calls
        )
        context = context or (sys.modules["__main__"] if self._has_scripts else None)
        event["failed"] = True
        old(control, parts, context and _Functions(context, calls))
        del event["failed"]

    def _assign_external(self, old: Callable[..., None], control: Any, external: Any, truth: bool | None) -> None:
        self._assign(control, external, truth)
        old(control, external, truth)

    def _release_external(self, old: Callable[..., None], control: Any, external: Any) -> None:
        self._assign(control, external, "released")
        old(control, external)

    def _assign(self, control: Any, external: clingo.Symbol | int, value: str | bool | None) -> None:
        if isinstance(external, int) and external < 0 and isinstance(value, bool):
            value = not value
        if (atom := self._named(control, abs(external)) if isinstance(external, int) else str(external)) is not None:
            self._note(
                control,
                "assign",
                atom=atom,
                value=value if isinstance(value, str) else _TRUTH[value if value is None else bool(value)],
            )

    def _named(self, control: Any, literal: int) -> str | None:
        try:
            return str(control._recorded.names(literal))
        except Nameless:
            self._note(control, "other", what="an atom without a name", fatal=True)
            return None

    def _solve(
        self, old: Callable[..., Any], control: Any, assumptions: Any = (), *arguments: Any, **keywords: Any
    ) -> Any:
        assumptions, log = list(assumptions), control._recorded
        literals = [
            self._named(control, one) if isinstance(one, int) else f"{'' if one[1] else 'not '}{one[0]}"
            for one in assumptions
        ]
        self._solves += 1
        event = self._note(control, "solve", number=self._solves, result="UNKNOWN", cleanup=control.enable_cleanup)
        event["assumptions"], log.assumptions = [*filter(None, literals), *log.assumptions], []
        result = old(control, assumptions, *arguments, **keywords)
        if isinstance(result, clingo.SolveResult):
            event["result"] = _verdict(result)
        else:
            result._recorded = event
        return result

    def _result(self, old: Callable[..., clingo.SolveResult], handle: Any) -> clingo.SolveResult:
        """clingo's own `solve` also calls it, on a handle that is not marked."""
        result, event = old(handle), getattr(handle, "_recorded", None)
        if event and event["result"] == "UNKNOWN":
            event["result"] = _verdict(result)
        return result

    def _model(self, old: Callable[..., Any], handle: Any) -> Any:
        if (model := old(handle)) is None:
            handle.get()
        else:
            handle._recorded["result"] = "SAT"
        return model

    # The backend

    def _backend(self, old: Callable[..., Any], control: Any) -> Any:
        backend = old(control)
        backend._recorded = control, []
        return backend

    def _backend_call(self, old: Callable[..., Any], backend: Any, *arguments: Any, **keywords: Any) -> Any:
        result, (control, calls) = old(backend, *arguments, **keywords), backend._recorded
        if old.__name__ != "add_atom":
            calls.append((old.__name__, [list(one) if isinstance(one, list) else one for one in arguments], keywords))
        elif (symbol := arguments[0] if arguments else keywords.get("symbol")) is not None:
            is_new = result not in control._recorded.names.known
            control._recorded.names.known[result] = str(symbol)
            calls += [("add_atom", str(symbol), {})] * is_new
        return result

    def _backend_exit(self, old: Callable[..., Any], backend: Any, *arguments: Any) -> Any:
        result, (control, calls) = old(backend, *arguments), backend._recorded
        session = Session(control._recorded.names)
        try:
            for name, given, keywords in (call for call in calls if call[0] != "add_atom"):
                getattr(session, name)(*given, **keywords)
        except (Nameless, AttributeError):
            self._note(control, "other", what="backend rules over nameless atoms or theory atoms", fatal=True)
            return result
        # An atom that has only been named is known to later rules, and false.
        named = [atom for name, atom, _ in calls if name == "add_atom" and atom not in session.defined]
        control._recorded.assumptions += session.assumptions
        if named or session.lines:
            self._note(control, "backend", text="\n".join([*session.lines, *(f"#external {atom}." for atom in named)]))
        return result

    # Syntax trees

    def _builder(self, old: Callable[..., None], builder: Any, control: Any) -> None:
        old(builder, control)
        builder._recorded = control, []

    def _statement(self, old: Callable[..., None], builder: Any, statement: ast.AST) -> None:
        old(builder, statement)
        if self._unrewritten is None:
            builder._recorded[1].append(str(statement))
        elif self._unrewritten:
            builder._recorded[1].append(self._unrewritten.pop())

    def _builder_exit(self, old: Callable[..., Any], builder: Any, *arguments: Any) -> Any:
        """Statements that are as they were parsed keep their place."""
        control, statements = builder._recorded
        events, changed, position = control._recorded.events, list[str](), 0
        while position < len(statements):
            same = [one for one in self._parsed if one[0] and statements[position : position + len(one[0])] == one[0]]
            if same and changed:
                events.append(self._text("\n".join(changed)))
                changed = []
            events += same[-1][1] if same else []
            changed += [] if same else [statements[position]]
            position += len(same[-1][0]) if same else 1
        events += [self._text("\n".join(changed))] if changed else []
        statements.clear()
        del self._parsed[:]
        return old(builder, *arguments)

    def _parse(self, events: list[Event], callback: Callable[[ast.AST], None]) -> Callable[[ast.AST], None]:
        self._parsed.append((texts := list[str](), events))

        def keep(statement: ast.AST) -> None:
            texts.append(str(statement))
            callback(statement)

        return keep

    def _parse_string(
        self, old: Callable[..., None], program: str, callback: Any, *arguments: Any, **keywords: Any
    ) -> None:
        old(program, self._parse([self._text(program)], callback), *arguments, **keywords)

    def _parse_files(
        self, old: Callable[..., None], files: Sequence[str], callback: Any, *arguments: Any, **keywords: Any
    ) -> None:
        old(files, self._parse(list(map(self._file, files)), callback), *arguments, **keywords)

    # Theories, scripts and applications

    def _theory(self, old: Callable[..., None], theory: Any, control: Any) -> None:
        old(theory, control)
        packages = (kind.__module__.partition(".")[0] for kind in type(theory).__mro__)
        if name := next(filter(None, map(_THEORIES.get, packages)), None):
            control._recorded.saved["theory"] = name
        else:
            self._note(control, "other", what=f"the theory {type(theory).__name__}", fatal=True)

    def _rewrite(self, old: Callable[..., None], theory: Any, stm: ast.AST, add: Callable[[ast.AST], None]) -> None:
        """The replay rewrites the statement itself, so the builder is to record it as it is now."""
        self._unrewritten = [str(stm)]
        try:
            old(theory, stm, add)
        finally:
            self._unrewritten = None

    def _enable_python(self, old: Callable[[], None]) -> None:
        old()
        self._has_scripts = True

    def _clingo_main(self, old: Callable[..., int], application: Any, arguments: Sequence[str] | None = None) -> int:
        words = sys.argv[1:] if arguments is None else arguments
        self._main_consts = _consts(words)
        is_planner = any("<incmode>" in read(word) for word in words if os.path.isfile(word))
        if getattr(type(application), "main", None) in (None, clingo.Application.main) and not is_planner:
            kind = type(application)
            application.__class__ = type(kind.__name__, (kind,), {"main": _default_main})
        return old(application, arguments)


def _default_main(application: object, control: Any, files: Sequence[str]) -> None:
    """What clingo does unseen for an application without a `main`."""
    for path in files or ["-"]:
        control.load(path)
    if hasattr(main := sys.modules["__main__"], "main") and any("#script" in read(one) for one in files if one != "-"):
        main.main(control)
    else:
        control.ground([("base", [])])
        control.solve()
