"""clingo's solver on the user's own program: the authority on which answer sets exist."""

import threading
import time
from collections.abc import Callable, Sequence
from functools import cached_property

import clingo
import numpy as np

from dap_asp.engine.arrays import NONE, Bools, Ints, ints
from dap_asp.engine.literals import TOP
from dap_asp.grounding.controls import Grounding
from dap_asp.grounding.program import GroundProgram
from dap_asp.isolation.tasks import Task
from dap_asp.monitor import POLL_SECONDS
from dap_asp.options import Options
from dap_asp.rows import printed
from dap_asp.solving.search import GiveUp, Outcome, Search, configure
from dap_asp.words import counted

_BATCH = 20_000
_ABSENT = 0
_COPYING_SHARE, _LEAST_PAUSE = 50, 0.5


class Original:
    """Only one thread at a time may solve."""

    def __init__(self, options: Options, solve_early: bool) -> None:
        self.optimizes = options.optimizes
        self.options = [*options.clingo.passed_on, *([] if self.optimizes else ["--opt-mode=ignore"])]
        self._solve_early = solve_early
        self._ready = threading.Event()
        self._early: Search | None = None
        self._model: Model | None = None
        self.values: dict[str, str] = {}  # of a theory's variables, in the answer set that was reported last
        self._literals: dict[int, int] = {}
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
        finally:
            self._ready.set()

    def close(self) -> None:
        """End the early search if no one has taken it over."""
        if self._ready.is_set() and (early := self._early):
            self._early = None
            early.finish(lambda: True)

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
        if not self.optimizes:  # it is the last one, and now the other core may still be busy with the table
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
        self, program: GroundProgram, true: Ints, false: Ints, give_up: GiveUp, found: Callable[[Bools], None]
    ) -> Outcome:
        """`found` gets the answer set. When optimising, it also gets those found on the way, now and then."""
        while not self._ready.wait(POLL_SECONDS):
            if give_up():
                return Outcome(None, False, [])
        if (assumptions := self._assumptions(program, true, false)) is None:
            return Outcome(False, True, [])
        if assumptions:
            self.close()
        if (search := self._early) is None:
            self._model, self.found, self._next_copy = None, 0, 0.0
            search = Search(self._control, assumptions, self._remember)
        self._early, reported, started = None, None, time.monotonic()

        def is_overdue() -> bool:
            return not self.optimizes or time.monotonic() > started + _LEAST_PAUSE

        def report(is_over: bool = False) -> bool:
            nonlocal reported
            if (model := self._model) is not reported and model is not None and (is_over or is_overdue()):
                reported = model
                self.values = {str(name): str(value).strip('"') for name, value in sorted(model.values)}
                found(model.interpretation(program))
            return give_up()

        outcome = search.finish(report, self._catch_up)
        report(is_over=True)
        self._model = None
        return outcome

    def has_answer_set(self, program: GroundProgram, true: Ints, false: Ints, give_up: GiveUp) -> bool | None:
        self._ready.wait()
        self.close()
        if (assumptions := self._assumptions(program, true, false)) is None:
            return False
        return Search(self._control, assumptions, lambda _: False).finish(give_up).satisfiable

    def enumerate(
        self,
        program: GroundProgram,
        values: tuple[Ints, Ints],
        on_model: Callable[[clingo.Model], bool],
        give_up: GiveUp,
        project: str | None = None,
    ) -> bool:
        """The answer sets with these true and false atoms; if it optimises, the optimal ones. Says if that is all."""
        self._ready.wait()
        self.close()
        if (assumptions := self._assumptions(program, *values)) is None:
            return True

        def found(model: clingo.Model) -> bool:
            return bool(self.optimizes and model.cost and not model.optimality_proven) or on_model(model)

        configure(self._control, solve_models="0", solve_project=project or "no")
        configure(self._control, solve_opt_mode="optN" if self.optimizes else "ignore")
        try:
            return Search(self._control, assumptions, found).finish(give_up).exhausted
        finally:
            configure(self._control, solve_models="-1", solve_project="no")
            configure(self._control, solve_opt_mode="opt" if self.optimizes else "ignore")

    def _assumptions(self, program: GroundProgram, true: Ints, false: Ints) -> list[int] | None:
        """None if the grounder has ruled these values out."""
        instances = program.instances
        needed = self._literals_of(program, true[~instances.facts[true]])
        forbidden = self._literals_of(program, false[instances.possible[false]])
        return None if _ABSENT in needed else needed + [-literal for literal in forbidden if literal != _ABSENT]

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
        self._is_inverted = len(self._false) + _BATCH < len(self._true)
        self.values: list[tuple[clingo.Symbol, object]] = []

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
