"""DLVHEX plugins. They run in a child process, so that one which hangs or crashes takes nothing with it."""

import os
import runpy
import sys
import threading
import traceback
import weakref
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from clingo import Symbol, parse_term

from dap_asp.language.dialects.plugins import dlvhex
from dap_asp.runtime.child import Child
from dap_asp.runtime.monitor import Monitor
from dap_asp.values.advice import named
from dap_asp.values.errors import Died, PluginError

T = TypeVar("T")
Atoms = tuple[tuple[str, bool], ...]
Outputs = frozenset[tuple[str, ...]]
_STARTING_SECONDS = 30
_MOST_REMEMBERED = 50_000


class ExternalAtom(NamedTuple):
    kinds: tuple[str, ...]
    outputs: int

    def takes(self, count: int) -> bool:
        return count >= len(self.kinds) - 1 if dlvhex.TUPLE in self.kinds else count == len(self.kinds)

    def predicates(self, inputs: Sequence[T]) -> list[T]:
        return [one for one, kind in zip(inputs, self.kinds, strict=False) if kind == dlvhex.PREDICATE]


class Host:
    """The child's side."""

    def __init__(self, monitor: Monitor) -> None:
        self._functions: dict[str, Callable[..., None]] = {}
        self._paths: list[str] = []

    def load(self, paths: list[str], cwd: str) -> dict[str, ExternalAtom]:
        os.chdir(cwd)
        sys.modules["dlvhex"], self._paths = dlvhex, paths
        for path in paths:
            sys.path.insert(0, os.path.dirname(path))
            try:
                namespace = runpy.run_path(path)
                namespace["register"]()
                self._functions |= {name: namespace[name] for name in dlvhex.registered.keys() - self._functions}
            except KeyError as error:
                raise PluginError(f"{path}: error: the plugin has no function {error}.") from None
            except (Exception, SystemExit) as error:
                raise self._failure(path, "the plugin", error) from None
        return {name: ExternalAtom(*entry) for name, entry in dlvhex.registered.items()}

    def call(self, name: str, inputs: tuple[str, ...], atoms: Atoms) -> Outputs:
        kinds, arity = dlvhex.registered[name]
        arguments: list[object] = [dlvhex.ID(parse_term(text)) for text in inputs]
        if dlvhex.TUPLE in kinds:
            arguments[len(kinds) - 1 :] = [tuple(arguments[len(kinds) - 1 :])]
        dlvhex.inputs, dlvhex.outputs = {parse_term(atom): is_true for atom, is_true in atoms}, []
        try:
            self._functions[name](*arguments)
            if any(len(values) != arity for values in dlvhex.outputs):
                raise ValueError(f"it is registered with {arity} outputs, and gave another number")
        except (Exception, SystemExit) as error:
            raise self._failure(self._functions[name].__code__.co_filename, _call_text(name, inputs), error) from None
        return frozenset(tuple(map(str, values)) for values in dlvhex.outputs)

    def _failure(self, path: str, what: str, error: BaseException) -> PluginError:
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in self._paths]
        place = f"{os.path.basename(frames[-1].filename)}:{frames[-1].lineno}" if frames else os.path.basename(path)
        return PluginError(f"{place}: error: {what} failed with {type(error).__name__}: {error}")


def _call_text(name: str, inputs: Sequence[str]) -> str:
    return f"&{name}[{','.join(inputs)}]"


class _Relay(Monitor):
    """It passes on what a plugin prints, and leaves interrupts to the work that waits for the plugin."""

    target: Monitor | None = None

    def printed(self, text: str, is_error: bool) -> None:
        if self.target:
            self.target.printed(text, is_error)


class Plugins:
    """Each call is made once and remembered. It may take `seconds`."""

    def __init__(self, paths: list[str], cwd: str, seconds: float) -> None:
        self._paths, self._cwd, self._seconds = paths, cwd, seconds
        self._child: Child | None = None
        self._lock, self._relay = threading.Lock(), _Relay()
        self._known: dict[tuple[str, tuple[str, ...], Atoms], Outputs] = {}
        self._signatures: dict[str, ExternalAtom] = {}

    def __reduce__(self) -> tuple[type, tuple[list[str], str, float]]:
        return Plugins, (self._paths, self._cwd, self._seconds)

    def report_to(self, monitor: Monitor) -> None:
        self._relay.target = monitor

    @property
    def signatures(self) -> dict[str, ExternalAtom]:
        with self._lock:
            self._start()
        return self._signatures

    def outputs(self, name: str, inputs: Sequence[Symbol], atoms: Sequence[tuple[Symbol, bool]] = ()) -> Outputs:
        """Of the `atoms`, the plugin gets those of its input predicates."""
        read = {one.name for one in self.signatures[name].predicates(inputs)}
        given = tuple(sorted((str(atom), is_true) for atom, is_true in atoms if atom.name in read))
        key = name, tuple(map(str, inputs)), given
        with self._lock:
            if len(self._known) > _MOST_REMEMBERED:
                self._known.clear()
            if key not in self._known:
                self._known[key] = self._call(_call_text(*key[:2]), self._seconds, "call", *key)
            return self._known[key]

    def close(self) -> None:
        if child := self._child:
            self._child = None
            child.end()

    def _start(self) -> None:
        if self._child is None and self._paths:
            self._child = child = Child(f"{__name__}:Host", "The process that runs the plugins", self._relay)
            weakref.finalize(self, child.end)
            try:
                seconds = max(self._seconds, _STARTING_SECONDS)
                self._signatures = self._call("Loading the plugins", seconds, "load", self._paths, self._cwd)
            except PluginError:
                self.close()
                raise

    def _call(self, what: str, seconds: float, *arguments: Any) -> Any:
        child, is_late = self._child, threading.Event()
        assert child

        def give_up() -> None:
            is_late.set()
            child.kill()

        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), give_up)
        timer.daemon = True
        timer.start()
        try:
            return child.call(*arguments)
        except Died as error:
            self._child = None
            cause = (
                f"gave no answer in {seconds:g} seconds ({named('solveTimeout')})."
                if is_late.is_set()
                else f"failed. {error}"
            )
            raise PluginError(f"{what} {cause}") from None
        finally:
            timer.cancel()
