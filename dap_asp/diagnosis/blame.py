"""Says in the statements of some files why there is no answer set. All other files are trusted."""

import math

from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.backend.opening.inputs import blamed_files
from dap_asp.backend.solving.editing import require_editable
from dap_asp.backend.trials.goals import Goal
from dap_asp.backend.trials.guards import can_be_guarded, guard, with_literal
from dap_asp.backend.trials.process import TrialProcess
from dap_asp.backend.trials.reasons import MOST_SETS, minimal_sets
from dap_asp.backend.trials.runs import Splice
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.ground_terms import in_term_order
from dap_asp.language.syntax.parser import parse_unchecked
from dap_asp.language.syntax.terms import is_pattern
from dap_asp.language.syntax.tokens import one_line
from dap_asp.language.syntax.tree import Literal, Statement
from dap_asp.values.options import Options
from dap_asp.values.reasons import Blame, Located
from dap_asp.values.words import shortened

_MOST_MEMBERS = 10_000  # of a pool or an interval that is split
_LONGEST_TEXT = 110


def blame(grounder: Grounder, options: Options, process: TrialProcess, goal: Goal, effort: int) -> Blame:
    require_editable(grounder, "`blame`")
    source, statements, splices = grounder.source, list[Located](), list[Splice]()
    files = blamed_files(source, options)
    for file in files:
        for start, end in dict.fromkeys(map(source.span, source.rules_between(file, 0, len(file.text)))):
            statement = parse_unchecked(file.text[start:end])
            if statement is None or not can_be_guarded(statement):
                continue
            texts = []
            for member in _members(grounder, statement, file, start):
                texts.append(with_literal(member, guard(len(statements))))
                statements.append(Located(shortened(one_line(member.text), _LONGEST_TEXT), file.place(start, end)))
            splices.append(Splice(file.key, start, end, " ".join(texts)))
    sets = process.run("Looking for reasons", math.inf, minimal_sets, splices, len(statements), goal, effort)
    reasons, corrections = ([[statements[one] for one in each] for each in some[:MOST_SETS]] for some in sets[:2])
    more = len(sets.reasons) > MOST_SETS, len(sets.corrections) > MOST_SETS
    names = list(dict.fromkeys(file.name for file in files))
    return Blame(names, reasons, corrections, *more, sets.are_minimal and (sets.is_exhausted or all(more)))


def _members(grounder: Grounder, statement: Statement, file: SourceFile, start: int) -> list[Statement]:
    """Splits a fact with pools or intervals into one for each atom."""
    rule, source = statement.rules[0], grounder.source
    if (
        rule.body
        or not isinstance(head := rule.head, Literal)
        or head.sign
        or not head.is_atom
        or is_pattern(head.term)
    ):
        return [statement]
    if source.section(source.rules_between(file, start, start + 1)[0]).parameters:
        return [statement]
    atoms = in_term_order(grounder.evaluator.evaluate(head.term))
    members = [parse_unchecked(f"{grounder.evaluator.scripts.writable(atom)}.") for atom in atoms[: _MOST_MEMBERS + 1]]
    return list(filter(None, members)) if 1 < len(members) <= _MOST_MEMBERS else [statement]
