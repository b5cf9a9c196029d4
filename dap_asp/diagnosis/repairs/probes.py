"""Rewrites statements so that a trial can tell whether each has instances, and whether it can apply."""

from dap_asp.backend.trials.checks.judging import FIRES, LIVE, OFF
from dap_asp.backend.trials.guards import can_be_guarded, with_literal
from dap_asp.diagnosis.mutations.sites import is_constraint
from dap_asp.language.analysis.statements import Located
from dap_asp.language.syntax.tree import Aggregate, Function
from dap_asp.language.theory import theory_atoms_in


def _violation(statement: Located) -> list[str]:
    """Returns the literals under which the head of a constraint is false."""
    head = statement.rules[0].head
    if head is None:
        return []
    is_disjunction = isinstance(head, Aggregate) and head.function is Function.DISJUNCTION
    parts = (
        [one.subject for one in head.elements if one.subject]
        if is_disjunction and isinstance(head, Aggregate)
        else [head]
    )
    texts = [(part.sign, statement.text_of(part.span)) for part in parts]
    return [text.removeprefix("not") if sign else f"not {text}" for sign, text in texts]


def probed(statement: Located, number: int, is_asked: bool = True) -> str:
    """Only for one that `is_asked` about can the solver tell whether it applies, as that takes a further rule."""
    if not can_be_guarded(statement.tree) or not (rule := statement.rules[0]).body or theory_atoms_in(statement.tree):
        return statement.text
    body = [statement.text_of(part.span) for part in rule.body]
    text, applies = statement.text, list(body)
    if is_constraint(rule):
        text, applies = with_literal(statement.tree, f"not {OFF}({number})"), [*body, *_violation(statement)]
    elif isinstance(rule.head, Aggregate) and rule.head.function is Function.SET:
        applies.append(f"1 {statement.text_of(rule.head.braces)}")  # A choice has to be made use of.
    parameters = ",".join(["0", *statement.section.parameters])
    live = f"#external {LIVE}({number}) : {'; '.join(body)}."
    fires = f"{FIRES}({number},({parameters})) :- {'; '.join(applies)}."
    return f"{text} {live} {fires}" if is_asked else f"{text} {live}"
