"""One fact has a number that is far above those of all other facts of its predicate.

It may be a typing mistake in the data.

```wrong
size(a,2). size(b,3). size(c,1). size(d,2). size(e,3).
size(f,2). size(g,3). size(h,1). size(i,2). size(j,33).
```

```right
size(a,2). size(b,3). size(c,1). size(d,2). size(e,3).
size(f,2). size(g,3). size(h,1). size(i,2). size(j,3).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.lints.lint import SUSPICION, Lint, Report

_LEAST_FACTS = 10
_FAR = 3  # times the next value


def check(analysis: Analysis) -> Iterator[Report]:
    for file in analysis.files:
        for predicate, atoms in file.facts.sample.items():
            if len(atoms) < _LEAST_FACTS or file.facts.is_sampled(predicate):
                continue
            for index, column in enumerate(zip(*file.facts.rows(predicate), strict=True)):
                if not all(map(str.isdecimal, column)):
                    continue
                usual, largest = sorted(map(int, column))[-2:]
                if largest > _FAR * usual > 0 and (fact := file.fact(atoms[column.index(str(largest))])):
                    message = f"The other facts of {predicate} have at most {usual} where this one has {largest}."
                    yield Report(fact, fact.mentions[0].arguments[index].span, message)


LINT = Lint("unusual-number", SUSPICION, check, __doc__)
