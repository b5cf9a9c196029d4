"""Sums the hypotheses up to suspects, each with its probability and with the evidence in sentences."""

from collections.abc import Sequence

from dap_asp.diagnosis.model.candidates import Candidate
from dap_asp.diagnosis.model.hypotheses import Hypothesis, Subject
from dap_asp.diagnosis.model.scores import WEIGHTS
from dap_asp.diagnosis.model.symptoms import Symptom
from dap_asp.language.analysis.statements import Located
from dap_asp.language.syntax.tokens import one_line
from dap_asp.values.results import LIKELY, Suspect
from dap_asp.values.words import capitalised, shortened

_MOST_SUSPECTS, _LEAST_SUSPECTS = 5, 3
_NEGLIGIBLE, _HOPELESS = 0.03, 0.005
_LONGEST_TEXT = 110
_LONGEST_REASON = 190
_SHARE_OF_A_NAMED_CURE = 0.4
_NAMING_AN_ATOM = {"states a fact behind the symptom", "derives an atom behind the symptom"}


def suspects(weighed: Sequence[tuple[Hypothesis, float]], symptom: Symptom) -> list[Suspect]:
    """`weighed` has the likeliest first. A suspect without a reason is left out."""
    groups: dict[Located | str, list[tuple[Hypothesis, float]]] = {}
    for hypothesis, probability in weighed:
        for key in dict.fromkeys(one.suspect for one in hypothesis.subjects):
            groups.setdefault(key, []).append((hypothesis, probability))
    totals = {key: sum(probability for _, probability in group) for key, group in groups.items()}
    found: list[Suspect] = []
    for key in sorted(totals, key=lambda one: -round(totals[one], 9)):
        is_decided = bool(found) and found[0].probability >= LIKELY
        has_enough = len(found) >= (2 if is_decided else _LEAST_SUSPECTS)
        if len(found) == _MOST_SUSPECTS or (found and totals[key] < (_NEGLIGIBLE if has_enough else _HOPELESS)):
            break
        if suspect := _suspect(key, groups[key], totals[key], symptom):
            found.append(suspect)
    return found


def _suspect(
    key: Located | str, group: Sequence[tuple[Hypothesis, float]], probability: float, symptom: Symptom
) -> Suspect | None:
    for subject in dict.fromkeys(one for hypothesis, _ in group for one in hypothesis.subjects if one.suspect == key):
        statement, sentences = subject.statement, _sentences(subject)
        if any(one.cure for one, _ in group):  # Half a cure is then of no interest.
            sentences = [one for one in sentences if one != subject.checked.sentences.get("an edit comes closer")]
        cures = [
            (one.cure, share) for one, share in group if one.cure and one.cure.is_harmless and subject in one.subjects
        ]
        is_telling = cures and cures[0][1] >= _SHARE_OF_A_NAMED_CURE * probability
        if cures and (not sentences or (is_telling and cures[0][0].candidate.changes[0].text)):
            candidate = cures[0][0].candidate
            has_lint = bool(_lint_sentences(subject))
            if has_lint and not candidate.is_a_fix and not candidate.features.get("edit: where a lint points"):
                # The lint is about something else than the edit that helps.
                sentences, has_lint = [one for one in sentences if one not in _lint_sentences(subject)], False
            sentences.insert(1 if has_lint else 0, f"{_words(candidate, statement)} {symptom.achievement}.")
        if sentences:
            reason = " ".join(sentences[:2]) if len(" ".join(sentences[:2])) <= _LONGEST_REASON else sentences[0]
            text = shortened(one_line(statement.text), _LONGEST_TEXT) if statement else subject.text
            return Suspect(text, reason, statement.place if statement else None, round(probability, 2))
    return None


def _words(candidate: Candidate, statement: Located | None) -> str:
    """A candidate's own words are about its first statement."""
    first = candidate.changes[0].statement
    if statement is None or statement is first:
        return capitalised(candidate.words)
    return (
        f"The same edit here and at {first.place}" if candidate.mutation else f"An edit here and one at {first.place}"
    )


def _lint_sentences(subject: Subject) -> list[str]:
    return [sentence for name, sentence in subject.evidence.sentences.items() if name.startswith("lint")]


def _sentences(subject: Subject) -> list[str]:
    """A lint says most about the cause. The other evidence follows by its weight."""
    features = {**subject.evidence.features, **subject.checked.features}
    sentences = {**subject.evidence.sentences, **subject.checked.sentences}
    names = sorted(sentences, key=lambda name: (not name.startswith("lint"), -WEIGHTS.get(name, 0) * features[name]))
    if not _NAMING_AN_ATOM.isdisjoint(sentences):  # Such a sentence says all that the general one does.
        names = [name for name in names if name != "needed for the conflict"]
    return [sentences[name] for name in names]
