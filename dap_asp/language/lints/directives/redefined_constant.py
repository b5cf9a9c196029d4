"""A constant has two definitions, or its definition depends on itself.

clingo refuses both. To replace a value, run with `-c`, or write `[override]` after the second definition.

```wrong
#const n = 3.
#const n = 4.
```

```right
#const n = 3.
#const n = 4. [override]
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Located
from dap_asp.language.lints.lint import ERROR, Lint, Report
from dap_asp.language.syntax.terms import is_constant


def check(analysis: Analysis) -> Iterator[Report]:
    firsts: dict[tuple[str, bool], Located] = {}
    for statement in analysis.directives("#const"):
        name = statement.tree.directive and statement.tree.directive.name
        if not name or name.name in analysis.circumstances.consts:
            continue
        overrides = "override" in statement.text.rpartition(".")[2]
        first = firsts.setdefault((name.name, overrides), statement)
        if first is not statement:
            yield Report(
                statement,
                name.span,
                f"The constant `{name}` is already defined at {first.place}. Remove one of the two.",
            )
        elif _is_cyclic(analysis, name.name):
            yield Report(statement, name.span, f"The value of the constant `{name}` depends on `{name}` itself.")


def _is_cyclic(analysis: Analysis, name: str) -> bool:
    found, remaining = set[str](), [name]
    while remaining:
        terms = analysis.constants[remaining.pop()].walk()
        new = {term.name for term in terms if is_constant(term) and term.name in analysis.constants} - found
        found |= new
        remaining += new
    return name in found


LINT = Lint("redefined-constant", ERROR, check, __doc__)
