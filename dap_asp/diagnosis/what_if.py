"""Says what would happen without some rules, or with further statements. No file and no state changes."""

import math
from collections.abc import Collection, Sequence

from dap_asp.backend.solving.editing import require_editable
from dap_asp.backend.trials.changes import Solved, solved
from dap_asp.backend.trials.runs import Splice
from dap_asp.explanation.entries import Entry
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.ground_terms import in_term_order
from dap_asp.language.syntax.parser import parse
from dap_asp.language.syntax.scanning import Scanner
from dap_asp.language.syntax.tokens import one_line, without_comments
from dap_asp.language.syntax.tree import RESERVED
from dap_asp.stepping.computation import Computation
from dap_asp.values.advice import named
from dap_asp.values.errors import DebuggerError
from dap_asp.values.words import listed, shortened

_LONGEST = 300
_VIOLATED = f"{RESERVED}violated"
_ALLOWED_DIRECTIVES = ("", "#defined", "#const")


def without(computation: Computation, rules: Sequence[int]) -> Entry:
    source = computation.program.source
    spans = {(source.file_of(rule).key, *source.span(rule)): rule for rule in rules}
    subject = f"Without {listed(dict.fromkeys(map(source.place, spans.values())))}"
    texts = {span: source.text(rule) for span, rule in spans.items()}
    are_constraints = all(text.startswith(":-") for text in texts.values())
    violating = [Splice(*span, f"{_VIOLATED} {text} :- not {_VIOLATED}.") for span, text in texts.items()]
    return _tried(computation, subject, [Splice(*span, "") for span in spans], violating if are_constraints else [])


def with_statements(computation: Computation, text: str) -> Entry:
    """They join the base part of the first file. The last period may be left out."""
    source, is_closed = computation.program.source, without_comments(text).rstrip().endswith((".", "]"))
    file = SourceFile("", "try", text if is_closed else f"{text}\n.")
    scanner = Scanner(file).scan().checked()
    for start, end in zip(scanner.starts, scanner.ends, strict=True):
        if (keyword := parse(file, start, end).keyword) not in _ALLOWED_DIRECTIVES:
            raise DebuggerError(f"`try with` takes rules and facts, but not {keyword}.")
    first = source.files[0]
    addition = Splice(first.key, len(first.text), len(first.text), f"\n#program base.\n{file.text}")
    return _tried(computation, f"With {shortened(one_line(text), 80)}".removesuffix("."), [addition])


def _tried(computation: Computation, subject: str, splices: list[Splice], violating: Sequence[Splice] = ()) -> Entry:
    """`violating` are edits that leave only the answer sets which the removed constraints forbid."""
    program, verdicts = computation.program, computation.verdicts
    require_editable(program.grounder, "`try`")
    verdict = verdicts.verdict(computation.tree.root)
    guide = None if verdict.has_conflict else verdict.guide
    before = program.symbols.raw_texts(program.shown(guide.true)) if guide else []
    optimizes, effort = computation.options.optimizes, computation.solver.effort + 1
    found = computation.trials.run("Trying", math.inf, solved, splices, computation.goal, before, optimizes, effort)
    if found.is_satisfiable is None:
        return Entry(f"{subject}, the solver has no verdict within {named('solveTimeout')}.")
    if not found.is_satisfiable:
        return Entry(f"{subject}, there is {'still no' if verdict.failed else 'no'} answer set.")
    text = f"{subject}, there is an answer set"
    if computation.solver.expectation.required:
        text += " that meets the expectation" if found.meets_goal else ", but none that meets the expectation"
    lines = _differences(before, found.shown) if guide else [f"It shows: {_atoms(found.shown) or 'nothing'}"]
    if violating and guide and set(before) == set(found.shown):
        new = computation.trials.run("Trying", math.inf, solved, violating, computation.goal, before, False, effort)
        lines = ["The answer set from before is still one.", *_further(before, new)]
    if found.cost:
        remark = "optimal" if optimizes and found.is_optimal else "not known to be optimal"
        earlier = f", and was {' '.join(map(str, program.cost(guide.true))) or 0}" if guide else ""
        lines.insert(0, f"The cost is {' '.join(map(str, found.cost))} ({remark}){earlier}.")
    return Entry(f"{text}.", None, lambda: list(map(Entry, lines)))


def _further(before: list[str], new: Solved) -> list[str]:
    if new.is_satisfiable is None:
        return []
    if not new.is_satisfiable:
        return ["There is no new one: the other rules already exclude all that is forbidden here."]
    return ["There are new ones too. One of them differs from it like this:", *_differences(before, new.shown)]


def _differences(before: list[str], after: list[str]) -> list[str]:
    changes = {"Gained": set(after).difference(before), "Lost": set(before).difference(after)}
    return [f"{label}: {_atoms(atoms)}" for label, atoms in changes.items() if atoms] or ["It shows the same atoms."]


def _atoms(atoms: Collection[str]) -> str:
    text = " ".join(in_term_order(atoms))
    return text if len(text) <= _LONGEST else f"{shortened(text, _LONGEST)} ({len(atoms):,} in all)"
