"""A predicate is read or shown, but no fact, rule or `#external` defines it.

Its atoms are always false. A rule that needs one never fires, and `not` before one always holds. If the predicate is an
optional input, declare it with `#defined`.

```wrong
guest(ada; bo).
{ seated(G) } :- guest(G), invited(G).
```

```right
guest(ada; bo). invited(ada).
{ seated(G) } :- guest(G), invited(G).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Mention, Use
from dap_asp.language.lints.lint import BEFORE_THE_STATEMENT, WARNING, Change, Lint, Report, warning_if
from dap_asp.language.lints.predicates.undefined import WITH_NAMED_PREDICATES, first_reader, is_probably_input
from dap_asp.values.findings import Severity


def check(analysis: Analysis) -> Iterator[Report]:
    for predicate in analysis.predicates.undefined:
        mention = first_reader(analysis, predicate)
        effect = "there is nothing to show" if mention.use is Use.SHOWN else "it is always false"
        message = (
            f"Nothing defines {predicate}, so {effect}. Add a fact or a rule for it. "
            "If it is an optional input, declare it with #defined."
        )
        declaration = Change(f"Declare {predicate} with #defined", {BEFORE_THE_STATEMENT: f"#defined {predicate}.\n"})
        changes = [declaration] if analysis.circumstances.dialect == "clingo" else []
        yield Report(mention.statement, mention.span, message, changes, _severity(analysis, mention), predicate)


def _severity(analysis: Analysis, mention: Mention) -> Severity:
    """Probable inputs are reported together, by another lint."""
    if is_probably_input(analysis, mention.predicate):
        is_only_shown = mention.predicate not in analysis.predicates.read
        return warning_if(is_only_shown and analysis.circumstances.is_whole and analysis.has_facts)
    return WARNING


LINT = Lint("undefined-predicate", WARNING, check, __doc__, WITH_NAMED_PREDICATES)
