"""clingo's word on an edited program: whether it passes the cases, and what else the edit does."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from dap_asp.backend.trials.checks.behaviours import Behaviour, behaviour
from dap_asp.backend.trials.checks.cases import Case
from dap_asp.backend.trials.process import Trials
from dap_asp.backend.trials.runs import Run, Splice, Undecided
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tree import RESERVED
from dap_asp.values.errors import DebuggerError

MOST_COUNTED = 20
LIVE, FIRES, OFF = (f"{RESERVED}{name}" for name in ("live", "fires", "off"))


class Judgement(NamedTuple):
    distance: float  # It is 0 if all cases pass. Each case that does not adds up to 1.
    is_decided: bool = True
    is_valid: bool = True
    undefined: int = 0  # the number of terms that the grounder has found undefined in the first case
    rules: int = 0  # of that case's ground program


def judge(trials: Trials, cases: Sequence[Case], splices: Sequence[Splice], limit: int) -> Judgement:
    """It ends at the first case that fails."""
    first: Run | None = None

    def judgement(distance: float, is_decided: bool = True) -> Judgement:
        undefined = {
            text for text in (first.messages if first else ()) if "undefined" in text or "tuple ignored" in text
        }
        return Judgement(distance, is_decided, True, len(undefined), first.counts["rules"] if first else 0)

    for position, case in enumerate(cases):
        later = len(cases) - position - 1
        try:
            run = case.grounded(trials, splices, limit)
            first = first or run
            if failure := case.failure(trials, run):
                return judgement(max(failure.distance, 0.01) + later)
        except Undecided:
            return judgement(1 + later, is_decided=False)
        except (DebuggerError, RuntimeError):
            return Judgement(len(cases), is_valid=False)
    return judgement(0)


class Inspection(NamedTuple):
    live: frozenset[int]  # the statements with instances
    firing: frozenset[int]  # those of the asked ones that can apply, or be violated, if no constraint counts
    needed: frozenset[int]  # those that can while all other constraints hold
    answer_sets: int | None  # up to MOST_COUNTED
    atoms: int
    behaviour: Behaviour | None


def inspect(
    trials: Trials, case: Case, probes: Sequence[Splice], count: int, asked: Sequence[int], limit: int, summarises: bool
) -> Inspection:
    """The `probes` number so many statements. `summarises` asks for the behaviour."""
    run = trials.new(case.program, limit)
    # With its goal switched off, a planner would stop before its first step.
    run.ground(probes, f"#external {OFF}(0..{count}). [free]", f"{FIRES}(N) :- {FIRES}(N,_).", fixed=True)
    offs = {symbol.arguments[0].number: literal for symbol, literal in run.atoms([Signature(OFF, 1)]).items()}
    fires = {symbol.arguments[0].number: literal for symbol, literal in run.atoms([Signature(FIRES, 1)]).items()}
    live = frozenset(atom.symbol.arguments[0].number for atom in run.control.symbolic_atoms.by_signature(LIVE, 1))

    # An odd loop or a bound can leave no answer set at all, and then the solver says nothing about one statement.
    is_consistent = run.solve().satisfiable is not False

    def can_fire(number: int, is_strict: bool) -> bool:
        others = [-literal for other, literal in offs.items() if other != number and is_strict]
        return not is_consistent or (number in fires and run.solve([fires[number], *others]).satisfiable is not False)

    needed = frozenset(number for number in asked if can_fire(number, True))
    firing = needed.union(number for number in asked if number not in needed and can_fire(number, False))
    answer_sets, summary, all_on = None, None, [-literal for literal in offs.values()]
    with suppress(Undecided):
        answer_sets = run.count(MOST_COUNTED, all_on)
    if summarises and answer_sets:
        summary = behaviour(trials, case.program, run, all_on, answer_sets)
    table = run.control.symbolic_atoms
    probing = sum(1 for one in table.signatures if RESERVED in one[0] for _ in table.by_signature(*one))
    return Inspection(live, firing, needed, answer_sets, len(table) - probing, summary)
