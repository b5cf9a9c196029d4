"""Translated rules as text for clingo's grounder."""

from dataclasses import replace

from dap_asp.language.dialects.translator import call
from dap_asp.language.syntax.terms import compare, value
from dap_asp.language.syntax.tree import RESERVED, Function, Guard, Literal, Part, Role, Rule

_OPEN = f"{RESERVED}open"


def rendered(rule: Rule) -> str:
    """On one line."""
    body = "; ".join(map(_part, rule.body)) or "#true"
    if rule.role is Role.EXTERNAL:
        return f"#external {rule.head} : {body}. [free]"
    if rule.role is Role.SHOW:
        return f"#show {rule.terms[0]} : {body}."
    if rule.role is Role.WEAK:
        weight, level, *rest = map(str, rule.terms)
        text = f":~ {body}. [{','.join([f'{weight}@{level}', *rest])}]"
    else:
        never = "; #false" if rule.role is Role.QUERY else ""  # it is there to have its variables checked
        text = f"{rule.head or ''} :- {body}{never}."
    return f"{text} #external {_OPEN}." if _OPEN in text else text


def _part(part: Part) -> str:
    """For the grounder, a call that reads atoms may always hold, and never has to."""
    if isinstance(part, Literal) or part.function is not Function.CALL:
        return str(part)
    question = part.guards[0].term
    if not part.elements:
        return str(compare(call("holds", question), "=", value(0 if part.sign else 1)))
    # It always holds, but has the grounder check its variables and ask for invented values.
    checked = replace(part, sign=0, function=Function.COUNT, right=Guard("!=", value(-1)))
    return f"{_OPEN}; {question} = {question}; {checked}"
