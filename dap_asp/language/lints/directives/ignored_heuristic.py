"""The program has a `#heuristic`, but is run without `--heuristic=Domain`.

Without that option, clingo ignores the statement and says nothing. Where the options are not known, as in an editor,
this is not reported.

```wrong
{ open(window) }.
#heuristic open(window). [1,true]
```

```right --heuristic=Domain
{ open(window) }.
#heuristic open(window). [1,true]
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.lints.lint import WARNING, Lint, Report
from dap_asp.language.syntax.tree import Role


def check(analysis: Analysis) -> Iterator[Report]:
    has_script = bool(analysis.directives("#script"))  # It may configure the solver.
    for statement in analysis.statements if analysis.circumstances.ignores_heuristics and not has_script else ():
        if any(rule.role is Role.HEURISTIC for rule in statement.rules):
            message = "clingo ignores #heuristic unless it is run with `--heuristic=Domain`. Add that option."
            yield Report(statement, statement.span, message)
            return


LINT = Lint("ignored-heuristic", WARNING, check, __doc__)
