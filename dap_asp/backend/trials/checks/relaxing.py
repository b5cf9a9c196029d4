"""Checks a guess at what is wrong: does the wanted answer set exist if a statement or a predicate is left open?"""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice, product
from typing import NamedTuple

import clingo

from dap_asp.backend.trials.goals import Goal
from dap_asp.backend.trials.guards import GuardedProgram
from dap_asp.backend.trials.process import Trials
from dap_asp.backend.trials.runs import Run, Splice, Undecided
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.signatures import Signature

_MOST_FREE_ATOMS = 1500
_MOST_ASKABLE = 20_000
_SAMPLES = 10
_QUESTIONS_OF_A_CORRECTION = 4

Place = tuple[Signature, int]  # a predicate and one of its arguments


class FreeAtoms(NamedTuple):
    """For each argument, `domains` has its one value, or the arguments that hold values of its kind."""

    predicate: Signature
    domains: tuple[str | tuple[Place, ...], ...]


class Relaxation(NamedTuple):
    """The splices edit or remove statements, and any of the `free` atoms may be true."""

    splices: tuple[Splice, ...] = ()
    free: tuple[FreeAtoms, ...] = ()


def _free_atoms(trials: Trials, program: int, relaxation: Relaxation, goal: Goal) -> tuple[str, bool]:
    """Returns their choice rule, and whether it has all of them.

    An argument ranges over the values that the program and the goal have at arguments of its kind.
    """
    if not relaxation.free:
        return "", True
    if (key := ("unedited", program)) not in trials.kept:
        trials.kept[key] = trials.new(program).ground(fixed=True)
    run: Run = trials.kept[key]
    wanted = [*(text for text, value in goal.values if value), *(goal.output or ())]

    def atoms_of(predicate: Signature) -> list[clingo.Symbol]:
        entries = run.control.symbolic_atoms.by_signature(
            predicate.name.lstrip("-"), predicate.arity, not predicate.is_negative
        )
        expected = (run.scripts.symbol(text) for text in wanted if predicate_of(text) == predicate)
        return [*expected, *(entry.symbol for entry in islice(entries, _MOST_FREE_ATOMS))]

    found, is_whole = set[clingo.Symbol](), True
    for predicate, domains in relaxation.free:
        fixed = {index: run.scripts.symbol(one) for index, one in enumerate(domains) if isinstance(one, str)}
        values = [
            {fixed[index]}
            if isinstance(places, str)
            else {atom.arguments[place] for other, place in places for atom in atoms_of(other)}
            for index, places in enumerate(domains)
        ]
        found.update(
            atom for atom in atoms_of(predicate) if all(atom.arguments[index] == one for index, one in fixed.items())
        )
        if 0 < math.prod(map(len, values)) <= _MOST_FREE_ATOMS:
            name, is_positive = predicate.name.lstrip("-"), not predicate.is_negative
            found.update(clingo.Function(name, arguments, is_positive) for arguments in product(*values))
        else:
            is_whole = False
    atoms = "; ".join(run.scripts.writable(str(one)) for one in sorted(found))
    return f"{{ {atoms} }}." if found else "", is_whole


def _grounded(trials: Trials, program: int, relaxation: Relaxation, goal: Goal, limit: int) -> tuple[Run, bool]:
    free, is_whole = _free_atoms(trials, program, relaxation, goal)
    run = trials.new(program, limit).ground(relaxation.splices, free)
    run.counts.update(statements=free.count(";"))  # Writing an atom takes as long as grounding a statement.
    return run, is_whole


def meets(trials: Trials, program: int, relaxation: Relaxation, goal: Goal, limit: int) -> bool | None:
    """Returns None if the solver cannot tell within the limit, or if the free atoms are too many or unknown."""
    run, is_whole = _grounded(trials, program, relaxation, goal, limit)
    verdict = run.solve(goal.assumptions(run)).satisfiable
    return verdict if verdict or is_whole else None


class Corrections(NamedTuple):
    smallest: list[list[int]]  # Without the constraints of one of these, the goal can be met.
    insufficient: list[int]  # Without one of these alone, it cannot.


def corrections(trials: Trials, guarded: Sequence[Splice], goal: Goal, limit: int) -> Corrections | None:
    """`guarded` puts a guard on each constraint. Returns None if the goal can be met as it is."""
    program = GuardedProgram(trials, guarded, len(guarded), goal, _QUESTIONS_OF_A_CORRECTION * limit)
    numbers, smallest = range(len(guarded)), list[list[int]]()
    try:
        if (core := program.core(numbers)) is None:
            return None
    except Undecided:
        return None
    possible = set(core)  # A constraint whose removal helps is in every core.
    for number in core:
        with suppress(Undecided):
            if number in possible and (other := program.core([one for one in numbers if one != number])) is None:
                smallest.append([number])
            elif number in possible and other is not None:
                possible.intersection_update(other)
    if not possible:
        smallest = _smallest_corrections(program.run, program.literals, goal)
    return Corrections(smallest, [number for number in numbers if number not in possible])


def _smallest_corrections(run: Run, guards: Sequence[int], goal: Goal) -> list[list[int]]:
    """They are the smallest among a few minimal ones."""
    found, assumptions = list[list[int]](), goal.assumptions(run)
    run.prefer(guards)
    with suppress(Undecided):
        while len(found) < _SAMPLES and (
            removed := run.true_among({n: -one for n, one in enumerate(guards)}, assumptions)
        ):
            found.append(sorted(removed))
            assumptions.append(run.any_of([guards[number]] for number in removed))
    return [one for one in found if len(one) == min(map(len, found))]


def frequencies(
    trials: Trials, program: int, relaxation: Relaxation, goal: Goal, limit: int
) -> dict[str, float] | None:
    """Returns for each atom the share of some answer sets that have it. Each of those changes an atom that none had."""
    run, _ = _grounded(trials, program, relaxation, goal, limit)
    atoms, assumptions = dict(islice(run.atoms(run.signatures()).items(), _MOST_ASKABLE)), goal.assumptions(run)
    counts, total = Counter[clingo.Symbol](), 0
    with suppress(Undecided):
        while total < _SAMPLES and (true := run.true_among(atoms, assumptions)) is not None:
            counts.update(true)
            total += 1
            unseen = [-one if counts[atom] else one for atom, one in atoms.items() if counts[atom] in (0, total)]
            run.prefer(unseen, priority=total)
            assumptions = [*goal.assumptions(run), run.any_of([one] for one in unseen)]
    return {str(atom): count / total for atom, count in counts.items()} if total else None
