"""The name of a predicate is nearly that of another, and one of the two is never defined or never read.

clingo takes each spelling for a predicate of its own. One that nothing defines is always false.

```wrong
no_nights(ida). nurse(ida; jon).
works_nights(N) :- nurse(N), not no_night(N).
```

```right
no_nights(ida). nurse(ida; jon).
works_nights(N) :- nurse(N), not no_nights(N).
```
"""

from collections.abc import Iterable, Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Use
from dap_asp.language.lints.editing import renaming
from dap_asp.language.lints.lint import WARNING, Lint, Report, warning_if
from dap_asp.language.lints.predicates.undefined import (
    WITH_NAMED_PREDICATES,
    first_reader,
    is_probably_input,
    mention_count,
)
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.similar_names import closest, is_misspelling, slips

_MOST_COMPARED = 20_000  # pairs of names
_MOST_SUGGESTED = 3
_MOST_SLIPS = 2


def check(analysis: Analysis) -> Iterator[Report]:
    predicates = analysis.predicates
    undefined, unread = predicates.undefined, predicates.unread
    if (len(undefined) + len(unread)) * len(predicates.mentions) > _MOST_COMPARED:
        undefined, unread = undefined[: _MOST_COMPARED // len(predicates.mentions)], []
    for predicate in undefined:
        yield from _on_undefined(analysis, predicate)
    for predicate in unread:
        if mention_count(analysis, predicate) == 1:
            yield from _on_unread(analysis, predicate)


def _like(predicate: Signature, others: Iterable[Signature]) -> list[str]:
    """Returns the names with which it would be one of the others."""
    fitting = (one for one in others if one.arity == predicate.arity and one.is_negative == predicate.is_negative)
    return sorted(one.name for one in fitting if one != predicate)


def _on_undefined(analysis: Analysis, predicate: Signature) -> Iterator[Report]:
    predicates, count = analysis.predicates, mention_count(analysis, predicate)
    inputs = [one for one in predicates.undefined if count == 1 < mention_count(analysis, one)]
    known = _like(predicate, {*predicates.defined, *predicates.declared, *inputs})
    certain = [name for name in known if is_misspelling(predicate.name, name)]
    near = [name for name in closest(predicate.name, known) if slips(predicate.name, name) <= _MOST_SLIPS]
    names = list(dict.fromkeys([*certain, *near]))[:_MOST_SUGGESTED]
    if not names:
        return
    meant, reader = Signature(names[0], predicate.arity), first_reader(analysis, predicate)
    is_its_source = predicate in predicates.dependencies(meant)  # as in `nodes(N) :- node(N).`
    is_slip = bool(certain) and (count == 1 or meant in predicates.unread) and not is_its_source
    severity = warning_if(is_slip or not is_probably_input(analysis, predicate))
    if meant in predicates.unread and mention_count(analysis, meant) == 1 < count:
        definition = predicates.definitions(meant)[0]
        message = f"Nothing reads {meant}, and nothing defines {predicate}. Did you mean `{predicate.name}` here?"
        changes = [renaming(definition, predicate.name)]
        yield Report(definition.statement, definition.name_span, message, changes, severity, predicate)
        return
    for mention in predicates.readers(predicate):
        message = f"Nothing defines {predicate}. Did you mean `{meant.name}`?"
        changes = [renaming(mention, name) for name in names]
        topic = predicate if mention is reader else None
        yield Report(mention.statement, mention.name_span, message, changes, severity, topic)


def _on_unread(analysis: Analysis, predicate: Signature) -> Iterator[Report]:
    """Without #show, a predicate that nothing reads may be the result."""
    predicates, mention = analysis.predicates, analysis.predicates.definitions(predicate)[0]
    used = (predicates.read | predicates.shown) & predicates.defined
    for name in _like(predicate, used):
        if name[0] == predicate.name[0] and is_misspelling(predicate.name, name):  # `is_shelf` is no slip for `shelf`.
            is_among_facts = mention.use is Use.FACT and predicates.has_facts(Signature(name, predicate.arity))
            is_sure = is_among_facts or (bool(predicates.shown) and not analysis.may_lack_input)
            message = f"This defines {predicate}, which nothing reads. Did you mean `{name}`?"
            changes = [renaming(mention, name)]
            yield Report(mention.statement, mention.name_span, message, changes, warning_if(is_sure), predicate)
            return


LINT = Lint("misspelt-predicate", WARNING, check, __doc__, WITH_NAMED_PREDICATES)
