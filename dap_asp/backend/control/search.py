"""One call of the solver, which can be given up at any time."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import NamedTuple
from weakref import WeakKeyDictionary

import clingo

from dap_asp.runtime.monitor import POLL_SECONDS, Monitor
from dap_asp.values.errors import DebuggerError

OVERFLOW = "The weights of a sum overflow clingo's 32-bit integers, so its solver cannot go on. Scale them down."
ANY_COST = (1 << 62) - 1
_TRIVIAL_CONFLICTS = "200"

GiveUp = Callable[[], bool]
OnModel = Callable[[clingo.Model], bool | None]


# What a propagator has raised. clingo would end the process if it came out of its thread.
failures: WeakKeyDictionary[clingo.Control, list[Exception]] = WeakKeyDictionary()


def _raise_failure(control: clingo.Control) -> None:
    if errors := failures.get(control):
        first, errors[:] = errors[0], []
        raise first


class SearchResult(NamedTuple):
    satisfiable: bool | None  # None if the search was given up before any model
    exhausted: bool
    core: list[int]


def clingo_failure(error: RuntimeError, messages: str = "") -> DebuggerError:
    is_overflow = "overflow" in str(error).lower() or "too large" in str(error)
    return DebuggerError(OVERFLOW if is_overflow else f"clingo failed: {error}. {messages}".strip())


@contextmanager
def _in_plain_words() -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:
        raise clingo_failure(error) from None


class Search:
    """It starts at once, in a thread of clingo's."""

    def __init__(self, control: clingo.Control, assumptions: Sequence[int], on_model: OnModel | None = None) -> None:
        self._control = control  # a handle does not keep it alive
        self._stack = ExitStack()
        with _in_plain_words():
            self._handle = self._stack.enter_context(control.solve(assumptions, on_model=on_model, async_=True))

    def wait(self, seconds: float) -> bool:
        with _in_plain_words():
            return self._handle.wait(seconds)

    @property
    def is_satisfiable(self) -> bool | None:
        """It waits for the end of the search."""
        with _in_plain_words():
            return self._handle.get().satisfiable

    def finish(self, give_up: GiveUp, on_last: OnModel | None = None) -> SearchResult:
        with _in_plain_words(), self._stack:
            while not self._handle.wait(POLL_SECONDS):
                if give_up():
                    self._handle.cancel()
                    break
            result = self._handle.get()
            _raise_failure(self._control)
            if on_last and (model := self._handle.last()):
                on_last(model)
            return SearchResult(
                result.satisfiable, result.exhausted, self._handle.core() if result.unsatisfiable else []
            )


def solve(
    control: clingo.Control,
    assumptions: Sequence[int] = (),
    on_model: OnModel | None = None,
    on_core: Callable[[Sequence[int]], None] | None = None,
    **settings: str,
) -> clingo.SolveResult:
    """Solves in this thread, so only a `solve_limit` can end it early. `settings` are as for `configured`."""
    with configured(control, **settings):
        result = control.solve(assumptions, on_model=on_model, on_core=on_core)
    _raise_failure(control)
    return result


def solve_small(control: clingo.Control, assumptions: Sequence[int], on_model: OnModel | None, give_up: GiveUp) -> bool:
    """Looks for one model of a problem that is mostly trivial, where starting a thread would take longest."""
    verdict = solve(control, assumptions, on_model, solve_limit=_TRIVIAL_CONFLICTS).satisfiable
    return bool(Search(control, assumptions, on_model).finish(give_up).satisfiable) if verdict is None else verdict


def new_solver(*options: str) -> clingo.Control:
    """For a generated ground program. Remarks about that would mean nothing to users."""
    return clingo.Control(options, logger=lambda *_: None)


def until_interrupted(monitor: Monitor, message: str) -> GiveUp:
    def check() -> bool:
        monitor.check(message)
        return False

    return check


def configure(control: clingo.Control, **settings: str) -> None:
    """Settings are named like `solve_models`, for `configuration.solve.models`."""
    for name, value in settings.items():
        group, key = name.split("_", 1)
        setattr(getattr(control.configuration, group), key, value)


@contextmanager
def configured(control: clingo.Control, **settings: str) -> Iterator[None]:
    """Changes keys of `configuration.solve`, such as `models`, for the searches inside."""
    group = control.configuration.solve
    usual = {name: getattr(group, name) for name in settings}
    for name, value in settings.items():
        setattr(group, name, value)
    try:
        yield
    finally:
        for name, value in usual.items():
            setattr(group, name, value)
