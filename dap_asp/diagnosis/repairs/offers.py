"""Turns cures into repairs, and decides which of them are offered."""

from dap_asp.backend.trials.checks.judging import MOST_COUNTED
from dap_asp.diagnosis.model.candidates import TWO_EDITS, Change
from dap_asp.diagnosis.model.hypotheses import Cure, Hypothesis, Weighed, effect_of, pooled
from dap_asp.diagnosis.model.scores import Features
from dap_asp.diagnosis.model.symptoms import NO_ANSWER_SET, Symptom
from dap_asp.diagnosis.mutations.literals import REMOVAL, REVERSED_CONSTRAINT
from dap_asp.diagnosis.repairs.effects import NO_DIFFERENCE
from dap_asp.diagnosis.repairs.supply import WRITTEN_OUT
from dap_asp.language.syntax.tokens import one_line
from dap_asp.values.errors import DebuggerError
from dap_asp.values.places import VIRTUAL
from dap_asp.values.results import LIKELY, Edit, Repair
from dap_asp.values.words import capitalised, counted, shortened

_PROBABLE = 0.35
_GIVING_UP = (f"edit: {REMOVAL}", f"edit: {REVERSED_CONSTRAINT}", NO_DIFFERENCE)
_NEARLY_AS_LIKELY = 0.6  # Beside an offered repair, such a one is shown too, so that the first does not look certain.
_MOST_REPAIRS, _MOST_OFFERED = 10, 3
_LONGEST_TEXT = 110


def is_probable(features: Features, own: float, shared: float) -> bool:
    """Says whether a repair is offered. `shared` is the probability of all edits with its effect."""
    return own >= LIKELY if _gives_up_a_constraint(features) else shared >= _PROBABLE


def _gives_up_a_constraint(features: Features) -> bool:
    """That nearly always helps, and many odd edits have the same effect, so their sum says little."""
    return "is a constraint" in features and any(name in features for name in _GIVING_UP)


def repairs(weighed: Weighed, symptom: Symptom, lacks_something: bool) -> tuple[list[Repair], list[Repair]]:
    """Returns those that are probably what the author meant, and the others.

    `lacks_something` says whether the first suspect is something missing.
    """
    own, shared = dict(weighed), dict(pooled(weighed))
    chances = {**own, **shared}
    probable = {one for one in chances if is_probable(one.features, own[one], chances[one])}
    offered: dict[Hypothesis, Repair] = {}
    others: dict[Hypothesis, Repair] = {}
    for hypothesis in sorted(chances, key=lambda one: -round(chances[one], 9)):
        cure, is_another_spelling = hypothesis.cure, hypothesis not in shared
        if cure is None or not cure.is_harmless or (is_another_spelling and TWO_EDITS in hypothesis.features):
            continue
        if (repair := _repair(cure, chances[hypothesis], symptom)) is None:
            continue
        # Another spelling of a repair is compared with that one edit, and another repair with all its spellings.
        measure = own if is_another_spelling else shared
        rivals = [one for one in offered if one in probable]
        if is_another_spelling:
            rivals = [one for one in rivals if effect_of(one) == effect_of(hypothesis)]
        is_close = bool(rivals) and measure[hypothesis] >= _NEARLY_AS_LIKELY * measure[rivals[0]]
        is_close = is_close and not _gives_up_a_constraint(hypothesis.features)
        is_written_out = lacks_something and WRITTEN_OUT in hypothesis.features
        if is_written_out or ((hypothesis in probable or is_close) and len(offered) < _MOST_OFFERED):
            offered[hypothesis] = repair
        else:
            others[hypothesis] = repair._replace(probability=round(own[hypothesis], 2))
    # Among mere guesses, many odd spellings of one effect must not outweigh a plain edit.
    guesses = [others[one] for one, _ in weighed if one in others]
    return list(offered.values()), guesses[: _MOST_REPAIRS - len(offered)]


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
    originals = tuple(Edit(one.statement.place, one.statement.file.text_at(one.statement.place)) for one in changes)
    return Repair(
        shortened(text, 2 * _LONGEST_TEXT),
        cure.candidate.words,
        _confirmation(cure, symptom),
        edits,
        originals[0].place,
        originals,
        round(probability, 2),
    )


def _confirmation(cure: Cure, symptom: Symptom) -> str:
    if symptom.name != NO_ANSWER_SET or symptom.fixed:
        return symptom.achievement
    if not cure.answer_sets:
        return "has an answer set"
    amount = counted(cure.answer_sets, "answer set")
    return f"{amount} or more" if cure.answer_sets == MOST_COUNTED else amount


def _new_text(change: Change) -> str:
    if not change.text:
        return f"remove {one_line(change.statement.text)}"
    return f"add {one_line(change.text)}" if change.is_addition else one_line(change.text)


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
