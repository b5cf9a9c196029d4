"""The program reads predicates that nothing defines, as an encoding does that is run without its instance.

Such predicates are false, so most rules do nothing, and the answer set is often empty. Name the file with the facts
too. If an input is optional, declare it with `#defined`. Where the program's other files are not known, as in an
editor, this is only a hint.

```wrong
1 { tint(R,C) : shade(C) } 1 :- region(R).
```

```right
shade(red; blue). region(north; south).
1 { tint(R,C) : shade(C) } 1 :- region(R).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.lints.lint import BEFORE_THE_STATEMENT, HINT, WARNING, Change, Lint, Report
from dap_asp.language.lints.predicates.undefined import WITH_NAMED_PREDICATES, first_reader, is_probably_input
from dap_asp.values.words import listed


def check(analysis: Analysis) -> Iterator[Report]:
    predicates = analysis.predicates
    inputs = [one for one in predicates.undefined if one in predicates.read and is_probably_input(analysis, one)]
    if not inputs:
        return
    mention = first_reader(analysis, inputs[0])
    if analysis.has_facts:
        message = (
            f"Nothing defines {listed(inputs)}. If that is input, name the file that has the facts too. "
            "If it is optional, declare it with #defined."
        )
    else:
        message = f"The program has no facts, and nothing defines {listed(inputs)}. Name its input file too."
    declarations = "".join(f"#defined {one}.\n" for one in inputs)
    changes = [Change("Declare the input with #defined", {BEFORE_THE_STATEMENT: declarations})]
    severity = WARNING if analysis.circumstances.is_whole else HINT
    is_clingo = analysis.circumstances.dialect == "clingo"
    yield Report(mention.statement, mention.span, message, changes if is_clingo else (), severity, "missing input")


LINT = Lint("missing-input", WARNING, check, __doc__, WITH_NAMED_PREDICATES)
