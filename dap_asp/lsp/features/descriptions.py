"""What hovers and completions say about a predicate."""

import re
from collections import Counter

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.comments import comment_above
from dap_asp.language.analysis.domains import Position
from dap_asp.language.analysis.statements import Located, Use
from dap_asp.language.lints.silencing import DIRECTIVE
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import is_variable
from dap_asp.language.syntax.tree import RESERVED, Kind
from dap_asp.values.words import listed, shortened

_MOST_EXAMPLES = 3
_LONGEST_EXAMPLE = 30
_MOST_STATEMENTS = 20


def comment_of(statement: Located) -> str:
    lines = comment_above(statement.file.text, statement.start).split("\n")
    return "\n".join(line for line in lines if DIRECTIVE not in line)


def comment_on(analysis: Analysis, predicate: Signature) -> str:
    """A comment that names the predicate goes first. For one without a definition, only such a comment counts."""
    mentions = analysis.predicates.mentions.get(predicate, [])
    own = [one.statement for one in mentions if one.use.defines or one.use is Use.DECLARED]
    comments = list(filter(None, map(comment_of, (own or [one.statement for one in mentions])[:_MOST_STATEMENTS])))
    naming = re.compile(rf"(?<![\w']){re.escape(predicate.name)}[(/:]")
    return next(filter(naming.search, comments), comments[0] if comments and own else "")


def origin_of(analysis: Analysis, predicate: Signature) -> str:
    """Says whether it is input, derived or chosen."""
    predicates = analysis.predicates
    uses = {one.use for one in predicates.mentions.get(predicate, ())}
    sentences = []
    if Use.FACT in uses or predicates.has_facts(predicate):
        sentences.append("Input: facts state it.")
    if Use.EXTERNAL in uses:
        sentences.append("Input: it is #external, so it is set from outside.")
    if predicates.is_chosen(predicate):
        sentences.append("Chosen: the solver decides which atoms are true.")
    elif Use.DERIVED in uses:
        depends = " It depends on what is chosen." if predicates.depends_on_choices(predicate) else ""
        sentences.append(f"Derived by rules.{depends}")
    return " ".join(sentences) or "No file of the program defines it, so it has to come as input."


def argument_names(analysis: Analysis, predicate: Signature) -> list[str]:
    """Returns those of its comment, or else for each argument the variable that is most often written there."""
    for found in re.finditer(rf"(?<![\w']){re.escape(predicate.name)}\(([\w', ]+)\)", comment_on(analysis, predicate)):
        commented = [name.strip() for name in found[1].split(",")]
        if len(commented) == predicate.arity and all(map(is_variable, commented)):
            return commented
    mentions = analysis.predicates.mentions.get(predicate, [])
    names: list[str] = []
    for index in range(predicate.arity):
        terms = (one.arguments[index] for one in mentions if one.arguments)
        written = Counter(term.name for term in terms if term.kind is Kind.VARIABLE and RESERVED not in term.name)
        usual = (name for name, _ in written.most_common() if is_variable(name) and name not in names)
        names.append(next(usual, f"X{index + 1}"))
    return names


def kind_at(analysis: Analysis, position: Position) -> str:
    """Says which values stand at the argument, and which predicate lists such things."""
    kind, values = analysis.all_kinds.at(position), analysis.domains.at(position)
    parts = []
    if values.has_numbers and not values.is_open and abs(values.low) + abs(values.high) < float("inf"):
        parts.append(
            f"the number {values.low:.0f}"
            if values.low == values.high
            else f"numbers from {values.low:.0f} to {values.high:.0f}"
        )
    elif values.has_numbers or (values.is_open and (kind.numbers or kind.is_computed)):
        parts.append("numbers")
    for noun, counts in (("names", kind.constants), ("strings", kind.strings), ("terms", kind.functions)):
        fitting = [one for one, _ in counts.most_common() if values.is_open or one in values.symbols]
        if examples := [shortened(one, _LONGEST_EXAMPLE) for one in fitting[:_MOST_EXAMPLES]]:
            parts.append(f"{noun} such as {listed(examples)}")
    unary = [one.predicate for one in kind.positions if one.predicate.arity == 1 and one != position]
    unary.sort(
        key=lambda one: (analysis.predicates.depends_on_choices(one), -len(analysis.predicates.readers(one)), one)
    )
    like = f"the same kind as {unary[0]}" if unary else ""
    return "; ".join(filter(None, [", or ".join(parts), like])) or "nothing is known about its values"
