"""A fact or a head has two arguments in another order than all other definitions of its predicate.

The rules that read the predicate will not find this atom.

```wrong
age(ann,31). age(bob,45). age(27,eve).
```

```right
age(ann,31). age(bob,45). age(eve,27).
```
"""

from collections import Counter
from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.parsed_files import ParsedFile
from dap_asp.language.analysis.statements import Mention
from dap_asp.language.analysis.value_sets import Sort, sort_of
from dap_asp.language.lints.editing import swapping
from dap_asp.language.lints.lint import WARNING, Lint, Report
from dap_asp.language.syntax.signatures import Signature

Pattern = tuple[Sort, ...]


def check(analysis: Analysis) -> Iterator[Report]:
    for predicate in analysis.predicates.mentions:
        if predicate.arity < 2 or any(file.facts.is_sampled(predicate) for file in analysis.files):
            continue
        heads = [(_pattern(analysis, head), head) for head in _heads(analysis, predicate)]
        facts = [(_fact_pattern(analysis, row), file, atom) for file, atom, row in _facts(analysis, predicate)]
        counts = Counter(pattern for pattern, _ in heads if pattern)
        counts.update(pattern for pattern, _, _ in facts if pattern)
        if len(counts) != 2:
            continue
        (usual, often), (odd, seldom) = counts.most_common()
        differing = [index for index in range(predicate.arity) if usual[index] != odd[index]]
        if seldom > 1 or often < 2 or len(differing) != 2 or Counter(usual) != Counter(odd):
            continue
        stated = (file.fact(atom) for pattern, file, atom in facts if pattern == odd)
        found = [*(head for pattern, head in heads if pattern == odd), *(one.mentions[0] for one in stated if one)]
        for head in found:
            first, second = differing
            message = (
                f"Everywhere else, {predicate} has {usual[first].value} as argument {first + 1} and "
                f"{usual[second].value} as argument {second + 1}. Are the two swapped here?"
            )
            changes = [swapping(head.statement, head.arguments[first], head.arguments[second])]
            yield Report(head.statement, head.span, message, changes)


def _heads(analysis: Analysis, predicate: Signature) -> list[Mention]:
    heads = analysis.predicates.definitions(predicate)
    return [head for head in heads if not analysis.is_plain_fact(head.statement)]


def _facts(analysis: Analysis, predicate: Signature) -> Iterator[tuple[ParsedFile, str, list[str]]]:
    for file in analysis.files:
        for atom, row in zip(file.facts.sample.get(predicate, ()), file.facts.rows(predicate), strict=True):
            yield file, atom, row


def _fact_pattern(analysis: Analysis, row: list[str]) -> Pattern:
    return tuple(map(sort_of, row)) if analysis.constants.keys().isdisjoint(row) else ()


def _pattern(analysis: Analysis, head: Mention) -> Pattern:
    """It is empty unless each argument has exactly one sort."""
    values = [analysis.domains.of(one, head.statement, head.scope) for one in head.arguments]
    if any(one.is_open or len(one.sorts) != 1 for one in values):
        return ()
    return tuple(sort for one in values for sort in one.sorts)


LINT = Lint("swapped-arguments", WARNING, check, __doc__)
