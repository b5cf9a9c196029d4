"""clingo's solver on the user's own program: the authority on which answer sets exist."""

import threading
import time
from collections.abc import Callable, Sequence
from functools import cached_property

import clingo
import numpy as np

from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.control.search import GiveUp, OnModel, Search, SearchResult, configured
from dap_asp.backend.encoding.assumptions import Assumed, Requirement
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.rows import printed
from dap_asp.engine.arrays import NONE, Bools, Ints, ints, join
from dap_asp.engine.literals import TOP
from dap_asp.runtime.monitor import POLL_SECONDS, Monitor
from dap_asp.runtime.tasks import Task
from dap_asp.values.errors import DebuggerError
from dap_asp.values.options import Options
from dap_asp.values.words import counted

_BATCH = 20_000
_ABSENT = 0
_COPYING_SHARE, _LEAST_PAUSE = 50, 0.5


class Original:
    """Only one thread at a time may solve."""

    def __init__(self, options: Options, solve_early: bool) -> None:
        self.optimizes = options.optimizes
        self.options = [*options.clingo.passed_on, *([] if self.optimizes else ["--opt-mode=ignore"])]
        self.will_guide = False  # Then all atoms of its answer sets are needed.
        self._solve_early = solve_early
        self._ready = threading.Event()
        self._early: Search | None = None
        self._failure: DebuggerError | None = None  # After one, the Control would answer for half a program.
        self._model: Model | None = None
        self.values: dict[str, str] = {}  # of a theory's variables, in the answer set that was reported last
        self._literals: dict[int, int] = {}
        self._terms: dict[Requirement, int] = {}
        self.found, self.best = 0, list[int]()  # in the search at hand
        self._has_theory = self._is_behind = False
        self._next_copy = 0.0

    def start(self, grounding: Grounding) -> None:
        """Begin the search for the first guide, while the table of instances is still being built."""
        self._grounding, self._control = grounding, grounding.control
        control, self._has_theory = grounding.control, grounding.theory is not None
        try:
            if self._solve_early:
                self._early = Search(control, [], self._remember)
        except DebuggerError as error:
            self._failure = error
        finally:
            self._ready.set()

    def close(self) -> None:
        """End the early search if no one has taken it over."""
        if self._ready.is_set() and (early := self._early):
            self._early = None
            early.finish(lambda: True)

    def early_verdict(self, monitor: Monitor, seconds: float) -> bool | None:
        """Waits for the early search, and leaves it for `solve` to take over. Returns None if it has not ended."""
        self._ready.wait()
        if (search := self._early) is None:
            return None
        is_done = monitor.wait(search.wait, lambda: f"Solving: {self.progress}", seconds)
        return search.is_satisfiable if is_done else None

    def early_answer_set(self) -> tuple["Model", list[int]]:
        """Returns the answer set with which the early search has ended, and its cost."""
        assert self._early
        search, self._early = self._early, None
        search.finish(lambda: False, self._catch_up)
        assert self._model
        return self._model, [int(one) for one in self._control.statistics["summary"]["costs"]]

    def kept(self, model: clingo.Model) -> "Model":
        """clingo's own object is valid only during its callback."""
        found = Model(model)
        if theory := self._grounding.theory:
            theory.on_model(model)
            found.values = list(theory.assignment(model.thread_id))
        return found

    def _remember(self, model: clingo.Model) -> None:
        """An optimisation can pass through thousands of answer sets, so most are only counted."""
        self.found += 1
        self.best = model.cost
        self._is_behind = time.monotonic() < self._next_copy and not self._has_theory
        if not self._is_behind:
            start = time.monotonic()
            self._keep(model)
            self._next_copy = start + _COPYING_SHARE * (time.monotonic() - start) + _LEAST_PAUSE

    def _keep(self, model: clingo.Model) -> None:
        found = self.kept(model)
        if (
            not self.optimizes and self.will_guide
        ):  # it is the last one, and now the other core may still be busy with the table
            found.prepare()
        self._model = found

    def _catch_up(self, last: clingo.Model) -> None:
        if self._is_behind:
            self._keep(last)

    @property
    def progress(self) -> str:
        if not self.found or not self.best:
            return "no answer set yet"
        return f"{counted(self.found, 'answer set')} so far, the best with cost {' '.join(map(str, self.best))}"

    def solve(
        self, program: GroundProgram, assumed: Assumed, give_up: GiveUp, found: Callable[[Bools], None]
    ) -> SearchResult:
        """`found` gets the answer set. When optimising, it also gets those found on the way, now and then."""
        while not self._ready.wait(POLL_SECONDS):
            if give_up():
                return SearchResult(None, False, [])
        if len(assumed.requirements):
            self.close()
        if (assumptions := self._assumptions(program, assumed)) is None:
            return SearchResult(False, True, [])
        if assumptions:
            self.close()
        if (search := self._early) is None:
            self._model, self.found, self._next_copy = None, 0, 0.0
            search = self._search(assumptions, self._remember)
        self._early, reported, started = None, None, time.monotonic()

        def is_overdue() -> bool:
            return not self.optimizes or time.monotonic() > started + _LEAST_PAUSE

        def report(is_over: bool = False) -> bool:
            nonlocal reported
            if (model := self._model) is not reported and model is not None and (is_over or is_overdue()):
                reported = model
                self.values = model.value_texts()
                found(model.interpretation(program))
            return give_up()

        outcome = search.finish(report, self._catch_up)
        report(is_over=True)
        self._model = None
        return outcome

    def _search(self, assumptions: list[int], on_model: OnModel) -> Search:
        if self._failure:
            raise self._failure
        try:
            return Search(self._control, assumptions, on_model)
        except DebuggerError as error:
            self._failure = error
            raise

    def has_answer_set(self, program: GroundProgram, assumed: Assumed, give_up: GiveUp) -> bool | None:
        self._ready.wait()
        self.close()
        if (assumptions := self._assumptions(program, assumed)) is None:
            return False
        return self._search(assumptions, lambda _: False).finish(give_up).satisfiable

    def enumerate(
        self, program: GroundProgram, assumed: Assumed, on_model: OnModel, give_up: GiveUp, **settings: str
    ) -> bool:
        """Goes through the answer sets, or through the optimal ones if it optimises. Says whether those were all.

        `settings` are those of clingo's `configuration.solve`, such as `project`.
        """
        self._ready.wait()
        self.close()
        if (assumptions := self._assumptions(program, assumed)) is None:
            return True
        settings = {"models": "0", "opt_mode": "optN" if self.optimizes else "ignore", **settings}

        def found(model: clingo.Model) -> bool | None:
            is_on_the_way = settings["opt_mode"] == "optN" and model.cost and not model.optimality_proven
            return True if is_on_the_way else on_model(model)

        with configured(self._control, **settings):
            return self._search(assumptions, found).finish(give_up).exhausted

    def _assumptions(self, program: GroundProgram, assumed: Assumed) -> list[int] | None:
        """Returns None if the grounder has ruled these values out."""
        instances, plain = (
            program.instances,
            [requirement for requirement in assumed.requirements if not requirement.is_term],
        )
        if any(requirement.value and requirement.atom(program) is None for requirement in plain):
            return None
        true = join([assumed.true, ints(requirement.symbol for requirement in plain if requirement.value)])
        false = join(
            [
                assumed.false,
                ints(
                    requirement.symbol for requirement in plain if not requirement.value and requirement.atom(program)
                ),
            ]
        )
        needed = self._literals_of(program, true[~instances.facts[true]])
        forbidden = self._literals_of(program, false[instances.possible[false]])
        if _ABSENT in needed:
            return None
        terms = self._term_literals(
            program, [requirement for requirement in assumed.requirements if requirement.is_term]
        )
        return [*needed, *(-literal for literal in forbidden if literal != _ABSENT), *terms]

    def _term_literals(self, program: GroundProgram, requirements: list[Requirement]) -> list[int]:
        if new := [requirement for requirement in requirements if requirement not in self._terms]:
            symbols = map(program.evaluator.scripts.symbol, program.symbols.raw_texts(ints(one.symbol for one in new)))
            atoms = [
                atom and self._literals_of(program, ints([atom]))[0] for atom in (one.atom(program) for one in new)
            ]
            with self._control.backend() as backend:
                for requirement, symbol, atom in zip(new, symbols, atoms, strict=True):
                    literal = self._grounding.terms.literal(backend, symbol, atom)
                    self._terms[requirement] = literal if requirement.value else -literal
        return [self._terms[requirement] for requirement in requirements]

    def _literals_of(self, program: GroundProgram, atoms: Ints) -> list[int]:
        unknown = [atom for atom in atoms.tolist() if atom not in self._literals]
        table = self._control.symbolic_atoms
        for start in range(0, len(unknown), _BATCH):
            batch = unknown[start : start + _BATCH]
            symbols = program.evaluator.scripts.symbol(
                f"all({','.join(program.symbols.raw_texts(ints(batch)))})"
            ).arguments
            for atom, symbol in zip(batch, symbols, strict=True):
                entry = table[symbol]
                self._literals[atom] = _ABSENT if entry is None else entry.literal
        return list(map(self._literals.__getitem__, atoms.tolist()))


class Model:
    """Where most atoms are facts, it is quicker to print those that are false."""

    def __init__(self, model: clingo.Model) -> None:
        self._true, self._false = model.symbols(atoms=True), model.symbols(atoms=True, complement=True)
        self._shown = model.symbols(shown=True)
        self._is_inverted = len(self._false) + _BATCH < len(self._true)
        self.values: list[tuple[clingo.Symbol, object]] = []

    def value_texts(self) -> dict[str, str]:
        return {str(name): str(value).strip('"') for name, value in sorted(self.values)}

    def shown_texts(self) -> list[str]:
        return [text for data in _printed(self._shown) for text in printed.arguments(data)[0].texts() if text]

    def prepare(self) -> None:
        _ = self.printing

    @cached_property
    def printing(self) -> Task[list[bytes]]:
        """Not in clingo's own thread, whose stack can be too small for a deep term."""
        return Task(self._text)

    def _text(self) -> list[bytes]:
        return _printed(self._false if self._is_inverted else self._true)

    def interpretation(self, program: GroundProgram) -> Bools:
        listed = _mask(program, self.printing.result() if "printing" in vars(self) else self._text())
        if self._is_inverted:
            true = program.instances.possible & ~listed
            is_whole = np.count_nonzero(true) - 1 == len(self._true) and not program.source.is_ordered
            listed = true if is_whole else _mask(program, _printed(self._true))
        listed[TOP] = True
        return listed


def _printed(atoms: Sequence[clingo.Symbol]) -> list[bytes]:
    """Printing one tuple is several times quicker than printing its members."""
    return [str(clingo.Tuple_(atoms[start : start + _BATCH])).encode() for start in range(0, len(atoms), _BATCH)]


def _mask(program: GroundProgram, texts: list[bytes]) -> Bools:
    mask = np.zeros(program.table.atom_count, bool)
    for text in texts:
        atoms = program.symbols.find_all(printed.arguments(text)[0])
        mask[atoms[(atoms != NONE) & (atoms < len(mask))]] = True
    return mask
