"""One question about an atom, outside of stepping. It is about an answer set that fits the question."""

from typing import NamedTuple

from dap_asp.backend.control.search import until_interrupted
from dap_asp.backend.encoding.assumptions import Assumed, Requirement, unmet_among
from dap_asp.diagnosis.choices import ChoiceJudge
from dap_asp.diagnosis.why import atom_or_term, pattern_of
from dap_asp.engine.arrays import NONE, Bools, ints
from dap_asp.engine.guides import Guide
from dap_asp.explanation.costs import CostView
from dap_asp.explanation.entries import Entry
from dap_asp.explanation.snapshots import Snapshot
from dap_asp.explanation.whynot import WhyNot
from dap_asp.stepping.computation import Computation
from dap_asp.values.errors import DebuggerError

_MOST_ATOMS_TRIED = 50


class Answer(NamedTuple):
    entry: Entry
    fits: bool  # whether some answer set is as the question supposes


def explain(computation: Computation, text: str, value: bool) -> Answer:
    """Says why the atom has this value. The program has to have an answer set."""
    program, verdicts = computation.program, computation.verdicts
    guide = verdicts.finished(verdicts.job(computation.tree.root)).guide
    assert guide
    if text == "cost" and value and program.atom(text) is None:
        snapshot = Snapshot.of_guide(program, guide)
        return Answer(CostView(program, guide.true).entry(WhyNot(snapshot).why), fits=True)
    pattern = pattern_of(program, text)
    name = str(pattern) if pattern else atom_or_term(program, text)
    symbols = program.matching(pattern) if pattern else [program.symbols.add(name)]
    terms = set(program.show_instances[1].tolist())
    requirements = [Requirement(symbol, value, symbol in terms) for symbol in symbols]
    fitting = _fitting(computation, guide, requirements, value)
    snapshot = Snapshot.of_guide(program, fitting or guide)
    judge = ChoiceJudge(computation, fitting or guide)
    explainer = WhyNot(snapshot, judge.of)
    entry = explainer.matches(pattern) if pattern else explainer.atom(name)
    atom = None if pattern else program.atom(name)
    scope = "answer set that meets the expectation" if computation.solver.expectation.required else "answer set"
    if fitting is None:
        heading = f"No {scope} has {name}. In one of them" if value else f"Every {scope} has {name}. In one of them"
        return Answer(Entry(f"{heading}:", None, lambda: entry.children), fits=False)
    if value or atom is None or not program.table.is_derivable[atom]:
        return Answer(entry, fits=True)
    # Where the rule for it is a choice, its entry has the judgement already.
    is_chosen = (program.table.head_constraints[program.table.deriving(ints([atom]))] != NONE).any()
    first = [] if is_chosen else judge.of(atom, False)
    return Answer(Entry(f"{name} is false in this answer set", None, lambda: first + entry.children), fits=True)


def _fitting(computation: Computation, guide: Guide, requirements: list[Requirement], value: bool) -> Guide | None:
    """Returns an answer set with one of the atoms, or else one with none of them."""
    program, solver = computation.program, computation.solver
    unmet = unmet_among(program, requirements, guide.true)
    if len(unmet) < len(requirements) if value else not unmet:
        return guide
    check = until_interrupted(computation.monitor, "Solving")
    for wanted in [[one] for one in requirements[:_MOST_ATOMS_TRIED]] if value else [requirements]:
        found: list[Bools] = []
        with solver.alone(check, computation.options.clingo.seconds) as give_up:
            assumed = Assumed(requirements=[*solver.expectation.required, *wanted])
            if solver.original.solve(program, assumed, give_up, found.append).satisfiable is None:
                raise DebuggerError("The solver found no answer set that fits the question within --time-limit.")
        if found:
            return Guide(program.table, found[-1])
    if value and len(requirements) > _MOST_ATOMS_TRIED:
        raise DebuggerError(
            f"No answer set has any of the first {_MOST_ATOMS_TRIED} atoms that match. Ask about fewer."
        )
    return None
