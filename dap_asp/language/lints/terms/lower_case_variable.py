"""A name in lower case stands where a variable seems to be meant.

Only a name that begins with a capital is a variable. `x` is a constant, and matches only an `x` in the facts.

```wrong
parent(ann,bob).
child(y,x) :- parent(x,y).
```

```right
parent(ann,bob).
child(Y,X) :- parent(X,Y).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Located
from dap_asp.language.lints.lint import WARNING, Change, Lint, Report, warning_if
from dap_asp.language.lints.terms.unmatched import unmatched_symbols
from dap_asp.language.syntax.terms import is_constant
from dap_asp.language.syntax.tree import Kind, Term
from dap_asp.values.findings import Severity

_LONGEST_VARIABLE = 2  # A longer name is more likely a value that this input lacks.


def check(analysis: Analysis) -> Iterator[Report]:
    for statement, term, values, where in unmatched_symbols(analysis):
        if not is_constant(term):
            continue
        twin, is_repeated = _twin(statement, term.name), len(_uses(statement, term.name)) > 1
        is_short = len(term.name) <= _LONGEST_VARIABLE
        if twin and (not values.is_open or analysis.occurs_once(term.name)):
            is_sure = not values.is_open or _is_single(statement, twin) or not analysis.may_lack_input
        elif not values.is_open and (is_short or is_repeated):
            is_sure = is_short and is_repeated
        else:
            continue
        yield _report(statement, term, f"and {where} never has it", warning_if(is_sure))
    for statement in analysis.statements:
        for term in (one for head in statement.mentions if head.use.defines for one in head.arguments):
            twin = _twin(statement, term.name) if is_constant(term) else None
            if twin and not analysis.is_replaced(term.name, statement) and analysis.occurs_once(term.name):
                severity = warning_if(_is_single(statement, twin) and len(term.name) <= _LONGEST_VARIABLE)
                yield _report(statement, term, "which occurs nowhere else", severity)


def _uses(statement: Located, name: str) -> list[Term]:
    return [term for term, _ in statement.terms if term.name == name and not term.arguments]


def _twin(statement: Located, name: str) -> str | None:
    """Returns the variable that differs from the name only in case."""
    variables = (term.name for term, _ in statement.terms if term.kind is Kind.VARIABLE)
    return next((one for one in variables if one.lower() == name.lower()), None)


def _is_single(statement: Located, variable: str) -> bool:
    return len(_uses(statement, variable)) == 1


def _report(statement: Located, term: Term, evidence: str, severity: Severity) -> Report:
    stem = term.name.lstrip("_'")
    variable = _twin(statement, term.name) or stem[0].upper() + stem[1:]
    message = (
        f"`{term.name}` is a constant, {evidence}. If it is meant as a variable, it needs a capital: `{variable}`."
    )
    uses = {one.span: variable for one in _uses(statement, term.name)}
    return Report(
        statement,
        term.span,
        message,
        [Change(f"Change `{term.name}` to `{variable}`", uses)],
        severity,
        (statement, term.name),
    )


LINT = Lint("lower-case-variable", WARNING, check, __doc__)
