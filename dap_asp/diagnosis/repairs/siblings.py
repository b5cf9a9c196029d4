"""Edits of several statements at once. A mistake is often copied together with its rule."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from functools import lru_cache

from dap_asp.diagnosis.model.candidates import Candidate, Change
from dap_asp.diagnosis.model.scores import Features
from dap_asp.diagnosis.mutations.literals import REMOVAL
from dap_asp.language.analysis.statements import Located
from dap_asp.language.syntax.tokens import Span, spliced, tokenize
from dap_asp.values.findings import Finding
from dap_asp.values.words import counted, listed

_LEAST_SIMILARITY = 0.6
_MOST_FIXED = 8


def are_siblings(one: Located, other: Located) -> bool:
    if not (one.rules and other.rules and one.rules[0].body):
        return False
    if abs(len(one.text) - len(other.text)) > len(one.text) / 2:
        return False
    matcher = SequenceMatcher(None, _words(one.text), _words(other.text), autojunk=False)
    return matcher.quick_ratio() >= _LEAST_SIMILARITY and matcher.ratio() >= _LEAST_SIMILARITY


@lru_cache(maxsize=1000)
def _words(text: str) -> list[str]:
    return [token.text for token in tokenize(text)]


def by_pattern(candidates: Iterable[Candidate]) -> dict[object, Candidate]:
    return {_pattern(one): one for one in reversed(list(candidates))}


def _pattern(candidate: Candidate) -> object:
    """Two edits are the same if they replace the same text by the same, after the same token."""
    statement, mutation = candidate.changes[0].statement, candidate.mutation
    assert mutation
    replacements = [
        (statement.text[: span.start].rstrip()[-1:], statement.text_of(span).replace(" ", ""), new)
        for span, new in sorted(mutation.replacements.items())
    ]
    return mutation.kind, *replacements


def _in_several(count: int) -> Features:
    return {"edit: the same in sibling statements": 1, "edit: in many statements": math.log(count - 1)}


def with_siblings(candidate: Candidate, siblings: Iterable[Mapping[object, Candidate]]) -> Iterator[Candidate]:
    """Makes the same edit in the first statement that is written alike, and in all. Their mutants are by pattern."""
    wanted = _pattern(candidate)
    changes = [one[wanted].changes[0] for one in siblings if wanted in one]
    for count in sorted({1, len(changes)}) if changes else ():
        others = changes[:count]
        features = {**candidate.features, **_in_several(count + 1)}
        remark = f" here and at {listed(one.statement.place for one in others)}"
        yield Candidate((*candidate.changes, *others), features, candidate.mutation, remark)


def removal_of(statements: Sequence[Located]) -> Candidate:
    features = {"edit": 1, f"edit: {REMOVAL}": 1, **_in_several(len(statements))}
    remark = f"removing it together with {listed(one.place for one in statements[1:])}"
    return Candidate(tuple(Change(one, "") for one in statements), features, None, remark)


def all_fixes(findings: Mapping[Located, Sequence[Finding]]) -> Iterator[Candidate]:
    """Yields for each lint that has several findings the first fixes of them all."""
    by_code = defaultdict[str, list[tuple[Located, Finding]]](list)
    for statement, each in findings.items():
        for finding in (one for one in each if one.fixes):
            by_code[finding.code].append((statement, finding))
    for found in (one for one in by_code.values() if 1 < len(one) <= _MOST_FIXED):
        edits = defaultdict[Located, dict[Span, str]](dict)
        for statement, finding in found:
            new = {Span(one.start, one.end): one.text for one in finding.fixes[0].replacements}
            if not any(span.touches(other) for span in new for other in edits[statement]):
                edits[statement].update(new)
        changes = tuple(Change(statement, spliced(statement.text, each)) for statement, each in edits.items())
        first = found[0][1]
        features: Features = {"edit": 1, f"edit: fix of a {first.severity.value}": 1, "edit: all fixes of a lint": 1}
        features.update({"edit: fix of a lint": 1, "edit: where a lint points": 1})
        remark = f'the fix "{first.fixes[0].title}" with {counted(len(found) - 1, "similar one")}'
        yield Candidate(changes, features, None, remark)
