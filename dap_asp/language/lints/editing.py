"""Edits that several lints offer."""

from itertools import count

from dap_asp.language.analysis.statements import Located, Mention
from dap_asp.language.lints.lint import Change, insertion
from dap_asp.language.syntax.tokens import Span, tokenize
from dap_asp.language.syntax.tree import Aggregate, Function, Rule, Term


def fresh_variable(statement: Located, stem: str, taken: tuple[str, ...] = ()) -> str:
    words = {*taken, *(token.text for token in tokenize(statement.text))}
    return next(name for number in count() if (name := f"{stem}{number or ''}") not in words)


def replacing(statement: Located, span: Span, text: str) -> Change:
    return Change(f"Change {statement.quote(span)} to `{text}`", {span: text})


def swapping(statement: Located, one: Term, other: Term) -> Change:
    replacements = {one.span: statement.text_of(other.span), other.span: statement.text_of(one.span)}
    return Change(f"Swap {statement.quote(one.span)} and {statement.quote(other.span)}", replacements)


def renaming(mention: Mention, name: str) -> Change:
    return replacing(mention.statement, mention.name_span, name.lstrip("-"))


def body_addition(rule: Rule, literal: str) -> dict[Span, str]:
    """The body must not be empty. After a condition, a comma would continue that."""
    last = rule.body[-1]
    separator = ";" if isinstance(last, Aggregate) and last.function is Function.CONDITIONAL else ","
    return {insertion(last.span.end): f"{separator} {literal}"}


def separator_between(statement: Located, one: Span, other: Span) -> Span:
    """Returns the span of the first token between two neighbours."""
    tokens = tokenize(statement.text[one.end : other.start])
    start, end = tokens[0].span if tokens else (0, 0)
    return Span(one.end + start, one.end + end)
