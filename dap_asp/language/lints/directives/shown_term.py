"""`#show` shows a term, but nothing hides the atoms.

Only `#show.` and `#show p/1.` hide the other atoms. A shown term is printed in addition to all of them.

```wrong
{ soft(fig; plum) }.
#show ripe(F) : soft(F).
```

```right
{ soft(fig; plum) }.
#show.
#show ripe(F) : soft(F).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.lints.lint import BEFORE_THE_STATEMENT, HINT, WARNING, Change, Lint, Report
from dap_asp.language.syntax.tree import Role


def check(analysis: Analysis) -> Iterator[Report]:
    if analysis.directives("#show") or analysis.circumstances.has_unread_files:
        return
    statement = next((one for one in analysis.statements if any(rule.role is Role.SHOW for rule in one.rules)), None)
    if statement and not any(file.contents.broken for file in analysis.files):
        message = "This shows a term, but hides nothing, so all atoms are printed too. To hide them, add `#show.`"
        changes = [Change("Add `#show.`", {BEFORE_THE_STATEMENT: "#show.\n"})]
        may_be_elsewhere = not analysis.circumstances.is_whole and analysis.may_lack_input
        yield Report(statement, statement.span, message, changes, HINT if may_be_elsewhere else WARNING)


LINT = Lint("shown-term", WARNING, check, __doc__)
