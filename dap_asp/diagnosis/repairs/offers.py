"""Turns cures into repairs, and decides which of them are offered."""

from collections import defaultdict
from collections.abc import Sequence

from dap_asp.backend.trials.checks.judging import MOST_COUNTED
from dap_asp.diagnosis.model.candidates import Change
from dap_asp.diagnosis.model.hypotheses import MISSING_CONSTRAINT, Cure, Hypothesis
from dap_asp.diagnosis.model.symptoms import Symptom
from dap_asp.diagnosis.repairs.supply import WRITTEN_OUT
from dap_asp.language.analysis.statements import Located
from dap_asp.language.syntax.tokens import one_line
from dap_asp.values.errors import DebuggerError
from dap_asp.values.places import VIRTUAL
from dap_asp.values.results import Edit, Repair
from dap_asp.values.words import capitalised, counted, shortened

PROBABLE = 0.25  # A repair is offered from this probability on. Edits with the same effect share theirs.
_NEARLY_AS_LIKELY = 0.6  # Beside an offered repair, such a one is shown too, so that the first does not look certain.
_MOST_REPAIRS = 10
_LONGEST_TEXT = 110


def repairs(weighed: Sequence[tuple[Hypothesis, float]], symptom: Symptom) -> tuple[list[Repair], list[Repair]]:
    """Returns those that are probably what the author meant, and the others. `weighed` has the likeliest first."""
    offered, others = list[Repair](), list[Repair]()
    totals = defaultdict[Located | str, float](float)
    for hypothesis, probability in weighed:
        totals[hypothesis.subjects[0].suspect] += probability
    totals.pop("", None)  # Most missing rules have no evidence, and are not listed.
    lacks_a_constraint = max(totals, key=totals.__getitem__, default=None) == MISSING_CONSTRAINT
    for hypothesis, probability in weighed:
        cure = hypothesis.cure
        if (
            cure
            and cure.is_harmless
            and len(offered) + len(others) < _MOST_REPAIRS
            and (repair := _repair(cure, probability, symptom))
        ):
            least = min(
                [PROBABLE, *(_NEARLY_AS_LIKELY * one.probability for one in offered if one.probability >= PROBABLE)]
            )
            is_offered = probability >= least or (lacks_a_constraint and WRITTEN_OUT in hypothesis.features)
            (offered if is_offered else others).append(repair)
    return offered, others


def _repair(cure: Cure, probability: float, symptom: Symptom) -> Repair | None:
    """Returns None if the edit cannot be written to a file."""
    changes = cure.candidate.changes
    if any(one.statement.file.path.startswith(VIRTUAL) for one in changes):
        return None
    try:
        edits = tuple(map(_edit, changes))
    except DebuggerError:
        return None
    text = "  and  ".join(map(_new_text, changes))
    if len(text) > _LONGEST_TEXT:
        text = f"{capitalised(cure.candidate.words)}."
    confirmed = symptom.achievement
    if symptom.name == "no answer set" and not symptom.fixed:
        confirmed = (
            counted(cure.answer_sets, "answer set") + " or more" * (cure.answer_sets == MOST_COUNTED)
            if cure.answer_sets
            else "has an answer set"
        )
    originals = tuple(Edit(one.statement.place, one.statement.file.text_at(one.statement.place)) for one in changes)
    return Repair(
        shortened(text, 2 * _LONGEST_TEXT),
        cure.candidate.words,
        confirmed,
        edits,
        originals[0].place,
        originals,
        round(probability, 2),
    )


def _new_text(change: Change) -> str:
    if not change.text:
        return f"remove {one_line(change.statement.text)}"
    return "add " * change.is_addition + one_line(change.text)


def _common_length(first: str, second: str) -> int:
    differing = (index for index, (one, other) in enumerate(zip(first, second, strict=False)) if one != other)
    return next(differing, min(len(first), len(second)))


def _edit(change: Change) -> Edit:
    """Returns the least that has to be replaced."""
    statement, new = change.statement, change.text
    old, file = statement.text, statement.file
    if change.is_addition:
        rest = file.text[statement.end :].partition("\n")[0]
        end = statement.end + (len(rest) if rest.lstrip().startswith("%") and "%*" not in rest else 0)
        return Edit(*file.edit(end, end, f"\n{new}"))
    start = _common_length(old, new)
    kept = _common_length(old[start:][::-1], new[start:][::-1])
    return Edit(*file.edit(statement.start + start, statement.end - kept, new[start : len(new) - kept]))
