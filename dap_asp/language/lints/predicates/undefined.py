"""What the lints on undefined predicates share. They use the predicate as their topic, so it is reported once."""

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Mention
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.similar_names import is_misspelling

_MOST_SLIPS = 4  # A program with more undefined predicates lacks a file.
WITH_NAMED_PREDICATES = ("clingo", "gringo3", "dlv")  # In HEX, a variable can stand for a predicate.


def first_reader(analysis: Analysis, predicate: Signature) -> Mention:
    return analysis.predicates.readers(predicate)[0]


def mention_count(analysis: Analysis, predicate: Signature) -> int:
    """Counts the statements that have the predicate. Of its plain facts only the first few count."""
    return len({one.statement for one in analysis.predicates.mentions.get(predicate, ())})


def is_probably_input(analysis: Analysis, predicate: Signature) -> bool:
    """An undefined predicate counts as input if the program has no facts, or lacks another that is no slip either."""
    undefined = analysis.predicates.undefined
    # Tools give an encoding such predicates, as the debugger gives `_false/1` to that of a picture.
    is_from_a_tool = predicate.name.startswith("_") and not analysis.circumstances.is_whole
    if is_from_a_tool or not analysis.has_facts or len(undefined) > _MOST_SLIPS:
        return True
    return any(not _resembles_a_defined_one(analysis, one) for one in undefined if one != predicate)


def _resembles_a_defined_one(analysis: Analysis, predicate: Signature) -> bool:
    """One that is derived from it does not count, as in `nodes(N) :- node(N).`"""
    predicates, name = analysis.predicates, predicate.name.lstrip("-")
    alike = (one for one in predicates.defined if name == one.name.lstrip("-") or is_misspelling(name, one.name))
    return any(predicate not in predicates.dependencies(one) for one in alike)
