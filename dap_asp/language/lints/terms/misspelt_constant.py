"""A name or a string matches nothing, and is spelt nearly like one that would.

clingo does not warn of this. The atom is just never true.

```wrong
colour(red; green). { paint(C) } :- colour(C).
:- paint(gren).
```

```right
colour(red; green). { paint(C) } :- colour(C).
:- paint(green).
```
"""

from collections.abc import Iterable, Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.domains import Position
from dap_asp.language.analysis.kinds import Kinds
from dap_asp.language.analysis.statements import Located
from dap_asp.language.analysis.value_sets import sort_of
from dap_asp.language.lints.editing import replacing
from dap_asp.language.lints.lint import WARNING, Lint, Report, warning_if
from dap_asp.language.lints.terms.unmatched import unmatched_symbols
from dap_asp.language.syntax.similar_names import is_misspelling
from dap_asp.language.syntax.terms import is_constant, is_string
from dap_asp.language.syntax.tree import Term, alternatives

_MOST_COMPARED = 300  # values for one name
_MOST_LONE = 2  # An argument with more values that occur only once introduces its values.


def check(analysis: Analysis) -> Iterator[Report]:
    for statement, term, values, where in unmatched_symbols(analysis):
        if meant := _meant(term.name, values.symbols):
            is_lone = analysis.occurs_once(term.name)
            if is_lone or not values.is_open:
                is_sure = (is_lone or analysis.occurs_once(meant)) and not (values.is_open and analysis.may_lack_input)
                message = f"`{term.name}` never occurs in {where}, but `{meant}` does. One of them may be misspelt."
                yield Report(
                    statement, term.span, message, [replacing(statement, term.span, meant)], warning_if(is_sure)
                )
    yield from _in_definitions(analysis, analysis.all_kinds)


def _meant(name: str, others: Iterable[str]) -> str | None:
    near = sorted(one for one in others if abs(len(one) - len(name)) <= 2 and sort_of(one) is sort_of(name))
    return next((one for one in near[:_MOST_COMPARED] if is_misspelling(name, one)), None)


def _in_definitions(analysis: Analysis, kinds: Kinds) -> Iterator[Report]:
    """An argument of which nearly all values also stand elsewhere refers to those, so the one exception is odd."""
    for kind in kinds.all():
        counts = kind.constants + kind.strings
        for position in kind.positions if len(kind.positions) > 1 and 1 in counts.values() else ():
            written = _written_at(analysis, position)
            lone = sorted(name for name in written if counts[name] == 1)
            for name in lone if len(lone) <= _MOST_LONE else ():
                meant = _meant(name, counts)
                if meant and analysis.occurs_once(name) and (found := _find(analysis, position, name)):
                    statement, term = found
                    message = f"`{name}` occurs nowhere else in the program. Did you mean `{meant}`?"
                    is_sure = len(written) > 2 * len(lone) and position.predicate.arity > 1
                    changes = [replacing(statement, term.span, meant)]
                    yield Report(statement, term.span, message, changes, warning_if(is_sure))


def _written_at(analysis: Analysis, position: Position) -> set[str]:
    predicate, index = position
    if any(file.facts.is_sampled(predicate) for file in analysis.files):
        return set()
    heads = analysis.predicates.definitions(predicate)
    in_rules = {
        one.name for head in heads for one in alternatives(head.arguments[index]) if is_constant(one) or is_string(one)
    }
    return in_rules | {row[index] for file in analysis.files for row in file.facts.rows(predicate)}


def _find(analysis: Analysis, position: Position, name: str) -> tuple[Located, Term] | None:
    predicate, index = position
    heads = analysis.predicates.definitions(predicate)
    for file in analysis.files:
        for atom, row in zip(file.facts.sample.get(predicate, ()), file.facts.rows(predicate), strict=True):
            if row[index] == name and (fact := file.fact(atom)):
                heads = fact.mentions
    terms = ((head.statement, one) for head in heads for one in alternatives(head.arguments[index]))
    return next(((statement, term) for statement, term in terms if term.name == name), None)


LINT = Lint("misspelt-constant", WARNING, check, __doc__)
