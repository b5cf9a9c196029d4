"""Ranks the statements by all evidence, and says that in a sentence."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from dap_asp.backend.trials.runner import MOST_COUNTED
from dap_asp.diagnosis.ranking.statements import Candidate
from dap_asp.diagnosis.repairs.candidates import Target
from dap_asp.diagnosis.repairs.search import Cure, RepairSearch
from dap_asp.diagnosis.repairs.wording import edit_of, in_words
from dap_asp.language.syntax.outline import Outline
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import one_line
from dap_asp.values.places import VIRTUAL
from dap_asp.values.results import Edit, Repair, Suspect
from dap_asp.values.words import counted, shortened

MOST_SUSPECTS = 5
_SURE_PLACES = 3
_MOST_REPAIRS = 5
_LONGEST_TEXT = 110
_LONGEST_REASON = 150
_OWN_WORDS = (
    "it ",
    "its ",
    "the ",
    "a ",
    "nothing ",
    "writing ",
    "adding ",
    "leaving ",
    "making ",
    "moving ",
    "renaming ",
    "an ",
)

# On the scale of the edits' costs.
_UNCURED = 7.5
_NEAR = 1.5
_IDLE = 1.0
_PROGRESS = 2.0  # for an edit that comes all but all the way
_TOO_UNLIKELY = 5.0  # by this much less likely than the first, a suspect or a repair is left out


class Ranked(NamedTuple):
    cost: float
    suspect: Suspect
    target: Target | None = None
    cure: Cure | None = None
    lacking: Collection[Signature] = ()  # for something missing: the predicates that it would define


class Goal(NamedTuple):
    """What a cure achieves, in words."""

    verb: str  # such as "gives an answer set"
    noun: str  # such as "has an answer set"; empty to give their number


def ranked(
    statements: Sequence[Candidate], search: RepairSearch, goal: Goal, missing: Sequence[Ranked]
) -> list[Ranked]:
    cures, progress = list(search.cures), dict(search.progress)
    best: dict[Target, Cure] = {}
    additions = []
    for cure in sorted(cures, key=_order):
        if cure.changes[0].variant.is_addition:
            additions.append(cure)
        else:
            best.update({change.target: best.get(change.target, cure) for change in cure.changes})
    found = [
        _statement(one, best.get(one.target), goal, progress.get(one.target, 0))
        for one in statements
        if one.target.remoteness is not None
    ]
    if additions:
        missing = _with_addition(missing, additions[0], goal)
    found = sorted([*found, *missing], key=lambda one: one.cost)
    if not found:
        return []
    worst = max(found[0].cost + _TOO_UNLIKELY, _UNCURED + _NEAR * search.is_cut_short)
    likely = [one for one in found if one.cost <= worst]
    return _shortlist(likely, {one.target for one in statements if one.is_decisive})


def _shortlist(found: list[Ranked], decisive: Collection[Target]) -> list[Ranked]:
    """Chance cures could fill the list, and hide a constraint that is too strict in a way that no edit mends."""
    rest = sorted(found[_SURE_PLACES:], key=lambda one: one.target not in decisive)
    chosen = [*found[:_SURE_PLACES], *rest][:MOST_SUSPECTS]
    return sorted(chosen, key=lambda one: one.cost)


def _with_addition(missing: Sequence[Ranked], cure: Cure, goal: Goal) -> list[Ranked]:
    """It joins the suspect that says what is lacking, if there is one."""
    clause = f"{in_words(cure.changes[0])} {goal.verb}"
    defined = {atom.predicate for atom in Outline(cure.changes[0].variant.text).atoms if atom.is_derived}
    for one in missing:
        if not defined.isdisjoint(one.lacking):
            suspect = one.suspect._replace(reason=f"{one.suspect.reason.removesuffix('.')}; {clause}.")
            joined = one._replace(cost=min(one.cost, cure.cost), suspect=suspect, cure=cure)
            return [joined if other is one else other for other in missing]
    return [Ranked(cure.cost, Suspect("A rule may be missing.", _sentence([clause]), None), cure=cure), *missing]


def _order(cure: Cure) -> tuple[float, list[tuple[int, str]]]:
    """It does not depend on which process was quicker."""
    return round(cure.cost, 6), [(change.target.number, change.variant.text) for change in cure.changes]


def _statement(statement: Candidate, cure: Cure | None, goal: Goal, progress: float) -> Ranked:
    target, evidence, is_idle, remoteness, _ = statement
    smells = [smell for smell in target.smells if smell.text]
    clauses = [smell.text for smell in smells[:1]] + ["it has no instance"] * is_idle
    cost = _UNCURED + remoteness - sum(smell.weight for smell in smells) - _IDLE * is_idle - _PROGRESS * progress
    if cure and cure.is_repair:
        change = next(change for change in cure.changes if change.target is target)
        partners = [f", with an edit at {one.target.place}," for one in cure.changes if one is not change]
        clauses.append(f"{in_words(change)}{''.join(partners)} {goal.verb}")
    elif cure and not cure.changes[0].variant.text:
        clauses.append(f"leaving it out {goal.verb}")
    elif progress:
        clauses.append("an edit of it comes closer to passing")
    cost = min(cost, cure.cost) if cure else cost
    suspect = Suspect(
        shortened(one_line(target.outline.text), _LONGEST_TEXT), _sentence([*clauses, evidence]), target.place
    )
    return Ranked(cost, suspect, target, cure)


def _sentence(clauses: list[str]) -> str:
    """The last clause is dropped if the others fill the line."""
    if len(clauses) > 1 and len("; ".join(clauses)) > _LONGEST_REASON:
        clauses = clauses[:-1]
    text = "; ".join(clauses)
    return f"{text[0].upper()}{text[1:]}." if text.startswith(_OWN_WORDS) else f"{text}."


def repairs(cures: Sequence[Cure], goal: Goal) -> list[Repair]:
    """The best one for each statement."""
    best: dict[frozenset[tuple[Target, bool]], Cure] = {}
    for cure in sorted((cure for cure in cures if cure.is_repair and _is_in_files(cure)), key=_order):
        best.setdefault(frozenset((one.target, one.variant.is_addition) for one in cure.changes), cure)
    chosen = list(best.values())[:_MOST_REPAIRS]
    return [_repair(cure, goal) for cure in chosen if cure.cost <= chosen[0].cost + _TOO_UNLIKELY]


def _is_in_files(cure: Cure) -> bool:
    return not any(change.target.file.path.startswith(VIRTUAL) for change in cure.changes)


def _repair(cure: Cure, goal: Goal) -> Repair:
    texts = [("add " if one.variant.is_addition else "") + one_line(one.variant.text) for one in cure.changes]
    change = " and ".join(map(in_words, cure.changes))
    text = "  and  ".join(texts)
    if len(text) > _LONGEST_TEXT and "a small edit" not in change:
        text = _sentence([change])
    if goal.noun or cure.answer_sets is None:
        confirmed = goal.noun or "has an answer set"
    else:
        confirmed = counted(cure.answer_sets, "answer set") + " or more" * (cure.answer_sets == MOST_COUNTED)
    edits = tuple(map(edit_of, cure.changes))
    originals = tuple(Edit(one.target.place, one.target.file.text_at(one.target.place)) for one in cure.changes)
    return Repair(shortened(text, 2 * _LONGEST_TEXT), change, confirmed, edits, originals[0].place, originals)
