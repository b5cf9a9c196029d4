"""A choice lacks its period, so the constraint below it is read as its body.

The result is valid, but the constraint is gone, and the choice is made only if the body holds. It is reported if `:-`
begins a line at the choice's own indentation, and the body needs an atom that only this choice can derive.

```wrong
item(1..3).
{ pack(I) : item(I) }
:- pack(1), pack(2).
```

```right
item(1..3).
{ pack(I) : item(I) }.
:- pack(1), pack(2).
```
"""

import re
from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Located, Use
from dap_asp.language.lints.lint import WARNING, Change, Lint, Report, insertion
from dap_asp.language.syntax.tokens import Span, without_comments
from dap_asp.language.syntax.tree import Role

_NECK_ON_A_NEW_LINE = re.compile(r"\s*\n(?P<indentation>[ \t]*):-")


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in (one for one in analysis.statements if one.rules and "\n" in one.text):
        rule = statement.rules[0]
        if rule.head is None or rule.role is not Role.RULE:
            continue
        neck = _NECK_ON_A_NEW_LINE.match(without_comments(statement.text), rule.head.span.end)
        if neck and len(neck["indentation"]) < statement.place.column and _needs_itself(analysis, statement):
            message = "This line and the `:-` below it are read as one rule. Is a period missing here?"
            end = rule.head.span.end
            changes = [Change("Add the period", {insertion(end): "."})]
            yield Report(statement, Span(end - 1, end), message, changes, topic=(statement, "recursion"))


def _needs_itself(analysis: Analysis, statement: Located) -> bool:
    read = {one.predicate for one in statement.mentions if one.use is Use.READ}
    chosen = {one.predicate for one in statement.mentions if one.use is Use.CHOSEN}
    definitions = map(analysis.predicates.definitions, read & chosen)
    return any(all(one.statement is statement for one in each) for each in definitions)


LINT = Lint("joined-statements", WARNING, check, __doc__)
