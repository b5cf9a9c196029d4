"""An argument has values of another kind than the predicate has there, such as numbers in place of names.

The atom can never match. Most often two arguments are swapped.

```wrong
nurse(ann; bob). day(1..7). away(ann,3).
{ on(N,D) } :- nurse(N), day(D).
:- on(N,D), away(D,N).
```

```right
nurse(ann; bob). day(1..7). away(ann,3).
{ on(N,D) } :- nurse(N), day(D).
:- on(N,D), away(N,D).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.domains import Position
from dap_asp.language.analysis.statements import Mention, Use
from dap_asp.language.analysis.value_sets import ANYTHING, Sort, ValueSet
from dap_asp.language.lints.editing import swapping
from dap_asp.language.lints.lint import WARNING, Lint, Report, warning_if
from dap_asp.language.syntax.terms import is_constant
from dap_asp.language.syntax.tree import ANONYMOUS, Kind, Term


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        reads = [one for one in statement.mentions if one.use is Use.READ and one.arguments]
        reports = [report for mention in reversed(reads) if (report := _on_atom(analysis, mention))]
        swaps = [report for report in reports if report.changes]
        if reports:
            first = (swaps or reports)[0]
            yield first._replace(changes=[change for report in swaps for change in report.changes])


def _given(analysis: Analysis, mention: Mention, term: Term) -> ValueSet:
    """Returns the values that the rest of the rule gives an argument of the atom."""
    if term.kind is not Kind.VARIABLE:
        return ANYTHING if term.variables else analysis.domains.of(term, mention.statement)
    values = ANYTHING
    for atom in mention.scope.positive_atoms if mention.scope and term.name != ANONYMOUS else ():
        for index, argument in enumerate(atom.arguments if atom.arguments is not mention.arguments else ()):
            if argument.kind is Kind.VARIABLE and argument.name == term.name:
                values = values.intersection(analysis.domains.at(Position(atom.predicate, index)))
    return values


def _clash(one: ValueSet, other: ValueSet) -> bool:
    return not one.is_empty and not other.is_empty and one.intersection(other).is_empty


def _on_atom(analysis: Analysis, mention: Mention) -> Report | None:
    statement, arguments = mention.statement, mention.arguments
    expected = [analysis.domains.at(Position(mention.predicate, index)) for index in range(len(arguments))]
    if all(one.is_open for one in expected):
        return None
    given = [_given(analysis, mention, term) for term in arguments]
    clashes = [index for index in range(len(arguments)) if _clash(given[index], expected[index])]
    if not clashes:
        return None
    index = clashes[0]
    has_other_sort = given[index].sorts.isdisjoint(expected[index].sorts)
    position, quoted = Position(mention.predicate, index), statement.quote(arguments[index].span)
    subject = f"{quoted} stands for {given[index]}" if arguments[index].variables else f"This asks for {quoted}"
    message = f"{subject}, but {position} has {'only ' if has_other_sort else 'other values: '}{expected[index]}."
    for other in range(len(arguments)):
        fits = not _clash(given[index], expected[other]) and not _clash(given[other], expected[index])
        if fits and {*clashes} <= {index, other} and not expected[other].is_open:
            is_sure = has_other_sort or (len(clashes) == 2 and not expected[index].has_numbers)
            changes = [swapping(statement, *(arguments[one] for one in sorted([index, other])))]
            return Report(
                statement, mention.span, f"{message} Are two arguments swapped?", changes, warning_if(is_sure)
            )
    if not has_other_sort:
        return None
    is_sure = Sort.COMPOUND not in given[index].sorts | expected[index].sorts
    message += " So this atom is never true."
    if is_constant(arguments[index]) and expected[index].has_only_numbers:
        message += " If the name stands for a number, give it a value with #const."
        is_sure = analysis.circumstances.is_whole
    return Report(statement, arguments[index].span, message, (), warning_if(is_sure))


LINT = Lint("wrong-kind", WARNING, check, __doc__)
