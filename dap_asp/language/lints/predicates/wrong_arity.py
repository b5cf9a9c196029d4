"""A predicate has another number of arguments here than in the rest of the program.

`edge/2` and `edge/3` are two predicates that have nothing to do with each other.

```wrong
edge(a,b,4). edge(b,c,2).
linked(X,Y) :- edge(X,Y).
```

```right
edge(a,b,4). edge(b,c,2).
linked(X,Y) :- edge(X,Y,_).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Mention, Use
from dap_asp.language.lints.editing import replacing
from dap_asp.language.lints.lint import WARNING, Change, Lint, Report, warning_if
from dap_asp.language.lints.predicates.undefined import (
    WITH_NAMED_PREDICATES,
    first_reader,
    is_probably_input,
    mention_count,
)
from dap_asp.language.syntax.signatures import Signature
from dap_asp.values.words import counted

_LEAST_FOR_A_HABIT = 3  # statements


def check(analysis: Analysis) -> Iterator[Report]:
    predicates = analysis.predicates
    arities: dict[str, list[Signature]] = {}
    for predicate in sorted({*predicates.mentions, *predicates.defined, *predicates.declared}):
        arities.setdefault(predicate.name, []).append(predicate)
    for predicate in predicates.undefined:
        known = [one for one in arities[predicate.name] if one in predicates.defined or one in predicates.declared]
        if known:
            meant = min(known, key=lambda one: abs(one.arity - predicate.arity))
            yield _on_reader(analysis, predicate, meant, is_family=len(arities[predicate.name]) > 2)
    for predicate in predicates.unread:
        others = [one for one in arities[predicate.name] if one != predicate]
        if len(others) == 1 and mention_count(analysis, predicate) == 1 and others[0] in predicates.defined:
            yield from _on_definition(analysis, predicate, others[0])


def _on_reader(analysis: Analysis, predicate: Signature, meant: Signature, is_family: bool) -> Report:
    """The rules of `size(N) :- size(X,N).` define one arity from another on purpose."""
    mention = first_reader(analysis, predicate)
    is_projected = any(one.predicate == meant and one.use.defines for one in mention.statement.mentions)
    is_lone = mention_count(analysis, predicate) == 1 and mention_count(analysis, meant) >= _LEAST_FOR_A_HABIT
    is_sure = not is_probably_input(analysis, predicate) or (is_lone and not is_projected and not is_family)
    message = (
        f"Nothing defines {predicate}, but there is {meant}. "
        f"Here it has {counted(predicate.arity, 'argument')}, and there {meant.arity}."
    )
    return Report(mention.statement, mention.span, message, _changes(mention, meant), warning_if(is_sure), predicate)


def _changes(mention: Mention, meant: Signature) -> list[Change]:
    statement, arguments = mention.statement, [mention.statement.text_of(one.span) for one in mention.arguments]
    if mention.use is Use.SHOWN:
        return [replacing(statement, mention.span, str(meant))]
    if not mention.span.end or ";" in statement.text_of(mention.span):
        return []
    missing = meant.arity - len(arguments)
    if missing > 0:
        lists = [[*arguments[:index], *["_"] * missing, *arguments[index:]] for index in range(len(arguments) + 1)]
    else:
        lists = [[*arguments[:index], *arguments[index - missing :]] for index in range(meant.arity + 1)]
    atoms = (f"{meant.name}({','.join(one)})" if one else meant.name for one in reversed(lists))
    return [replacing(statement, mention.span, atom) for atom in dict.fromkeys(atoms)]


def _on_definition(analysis: Analysis, predicate: Signature, usual: Signature) -> Iterator[Report]:
    mention = analysis.predicates.definitions(predicate)[0]
    if usual not in analysis.predicates.read or mention_count(analysis, usual) < _LEAST_FOR_A_HABIT:
        return
    message = f"This defines {predicate}, which nothing reads. All other statements have {usual}."
    is_sure = analysis.circumstances.is_whole and _is_among_namesakes(analysis, mention)
    yield Report(mention.statement, mention.span, message, (), warning_if(is_sure), predicate)


def _is_among_namesakes(analysis: Analysis, mention: Mention) -> bool:
    """Says whether it is a plain fact beside one of the same name. Elsewhere it may state how many there are."""
    statement, file = mention.statement, analysis.file_of(mention.statement)
    number = file.number_of(statement)
    beside = (file.contents.text(one) for one in (number - 1, number + 1) if 0 <= one < len(file.contents.starts))
    facts = (text for text in beside if ":-" not in text)
    return file.is_plain_fact(statement) and any(text.startswith(f"{mention.predicate.name}(") for text in facts)


LINT = Lint("wrong-arity", WARNING, check, __doc__, WITH_NAMED_PREDICATES)
