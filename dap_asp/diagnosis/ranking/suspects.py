"""Sums the hypotheses up to suspects, each with its probability and with the evidence in sentences."""

from collections import defaultdict

from dap_asp.diagnosis.model.candidates import Candidate
from dap_asp.diagnosis.model.hypotheses import Subject, Weighed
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
_SHARE_OF_A_NAMED_CURE, _SHARE_OF_A_NAMED_GAP = 0.4, 0.6
_SOMETHING_MISSING = "A constraint or a rule may be missing."
_NAMING_AN_ATOM = {"states a fact behind the symptom", "derives an atom behind the symptom"}


def suspects(weighed: Weighed, symptom: Symptom) -> list[Suspect]:
    """All that may be missing is one suspect. A suspect without a reason is left out."""
    groups: dict[Located | None, Weighed] = {}
    for hypothesis, probability in weighed:
        for key in dict.fromkeys(one.statement for one in hypothesis.subjects):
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


def _suspect(key: Located | None, group: Weighed, probability: float, symptom: Symptom) -> Suspect | None:
    shares = defaultdict[Subject, float](float)
    for hypothesis, share in group:
        for subject in (one for one in hypothesis.subjects if one.statement == key):
            shares[subject] += share
    for subject in sorted(shares, key=lambda one: -round(shares[one], 9)):
        if not (sentences := _reasons(subject, group, probability, symptom)):
            continue
        both = " ".join(sentences[:2])
        reason = both if len(both) <= _LONGEST_REASON else sentences[0]
        if key:
            return Suspect(shortened(one_line(key.text), _LONGEST_TEXT), reason, key.place, round(probability, 2))
        alike = sum(share for one, share in shares.items() if one.text == subject.text)
        is_clear = alike >= _SHARE_OF_A_NAMED_GAP * probability or symptom.unwanted is None
        return Suspect(subject.text if is_clear else _SOMETHING_MISSING, reason, None, round(probability, 2))
    return None


def _reasons(subject: Subject, group: Weighed, probability: float, symptom: Symptom) -> list[str]:
    sentences = _sentences(subject)
    if any(one.cure for one, _ in group):  # Half a cure is then of no interest.
        sentences = [one for one in sentences if one != subject.checked.sentences.get("an edit comes closer")]
    cures = [(one.cure, share) for one, share in group if one.cure and one.cure.is_harmless and subject in one.subjects]
    if not cures:
        return sentences
    candidate, share = cures[0][0].candidate, cures[0][1]
    is_removal = not candidate.changes[0].text  # The exact check has a sentence for that.
    if sentences and (is_removal or share < _SHARE_OF_A_NAMED_CURE * probability):
        return sentences
    edit = f"{_words(candidate, subject.statement)} {symptom.achievement}."
    lints = [text for name, text in subject.evidence.sentences.items() if name.startswith("lint")]
    if lints and (candidate.is_a_fix or candidate.features.get("edit: where a lint points")):
        return [sentences[0], edit]
    return [edit, *(one for one in sentences if one not in lints)]  # A lint about something else would mislead.


def _words(candidate: Candidate, statement: Located | None) -> str:
    """A candidate's own words are about its first statement."""
    first = candidate.changes[0].statement
    if statement is None or statement is first:
        return capitalised(candidate.words)
    return (
        f"The same edit here and at {first.place}" if candidate.mutation else f"An edit here and one at {first.place}"
    )


def _sentences(subject: Subject) -> list[str]:
    """A lint says most about the cause. The other evidence follows by its weight."""
    features = {**subject.evidence.features, **subject.checked.features}
    sentences = {**subject.evidence.sentences, **subject.checked.sentences}
    names = sorted(sentences, key=lambda name: (not name.startswith("lint"), -WEIGHTS.get(name, 0) * features[name]))
    if not _NAMING_AN_ATOM.isdisjoint(sentences):  # Such a sentence says all that the general one does.
        names = [name for name in names if name != "needed for the conflict"]
    return [sentences[name] for name in names]
