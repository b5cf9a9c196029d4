"""Every rule of a recursive predicate needs an atom that only this recursion can derive.

An atom cannot support itself, so none is ever derived. Add a fact or a rule that starts the recursion.

```wrong
link(a,b). link(b,c).
reached(Y) :- reached(X), link(X,Y).
```

```right
link(a,b). link(b,c).
reached(a).
reached(Y) :- reached(X), link(X,Y).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Mention
from dap_asp.language.lints.lint import WARNING, Lint, Report, warning_if
from dap_asp.language.lints.predicates.undefined import WITH_NAMED_PREDICATES
from dap_asp.language.syntax.signatures import Signature
from dap_asp.values.words import listed

_MOST_STUCK = 200  # Finding the cycles among them takes quadratic time.
Needs = dict[Signature, list[set[Signature]]]  # For each rule of a predicate, it has those that the body requires.


def check(analysis: Analysis) -> Iterator[Report]:
    predicates = analysis.predicates
    needs: Needs = {}
    for predicate in predicates.mentions:
        if (heads := predicates.definitions(predicate)) and not predicates.is_open(predicate):
            needs[predicate] = list(map(_required, heads))
    stuck, reported = _underivable(needs), set[Signature]()
    for predicate in stuck if len(stuck) <= _MOST_STUCK else ():
        if predicate in reported or predicates.has_facts(predicate):
            continue
        needed = _needed(predicate, stuck)
        if predicate in needed and all(predicate in _needed(one, stuck) for one in needed):
            reported |= needed
            if any(map(predicates.has_facts, needed)):
                continue
            head = predicates.definitions(predicate)[0]
            message = (
                f"Nothing starts the recursion of {listed(sorted(needed))}, so no such atom is ever derived. "
                "Add a fact, or a rule that does not depend on the recursion."
            )
            severity = warning_if(not analysis.may_lack_input)
            yield Report(head.statement, head.span, message, (), severity, (head.statement, "recursion"))


def _required(head: Mention) -> set[Signature]:
    atoms = head.scope.positive_atoms if head.scope else []
    return {atom.predicate for atom in atoms}


def _underivable(needs: Needs) -> Needs:
    """A predicate without rules counts as derivable, since another lint reports it."""
    stuck = dict(needs)
    readers: dict[Signature, set[Signature]] = {}
    for predicate, bodies in needs.items():
        for one in set[Signature]().union(*bodies):
            readers.setdefault(one, set()).add(predicate)
    remaining = list(needs)
    while remaining:
        predicate = remaining.pop()
        if predicate in stuck and any(stuck.keys().isdisjoint(body) for body in stuck[predicate]):
            del stuck[predicate]
            remaining += readers.get(predicate, ())
    return stuck


def _needed(predicate: Signature, stuck: Needs) -> set[Signature]:
    found, remaining = set[Signature](), [predicate]
    while remaining:
        new = {one for body in stuck[remaining.pop()] for one in body if one in stuck} - found
        found |= new
        remaining += new
    return found


LINT = Lint("no-base-case", WARNING, check, __doc__, WITH_NAMED_PREDICATES)
