"""Finds the atoms of a check that no answer set can have, whatever the rules do. Such a check checks nothing."""

import re
from collections.abc import Iterator, Sequence

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.domains import Position
from dap_asp.language.program import Program
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import is_constant
from dap_asp.language.syntax.tokens import without_comments
from dap_asp.language.syntax.tree import Kind, Part, Term, alternatives, literals_of

_MAKES_NAMES = re.compile(r"@[a-z_]\w*\(")


def on_vacuous_literals(source: Program, parts: Sequence[Part]) -> list[str]:
    """Returns a sentence for each."""
    atoms = [atom for part in parts for literal in literals_of(part) for atom in alternatives(literal.term)]
    if not atoms:
        return []
    analysis, texts = Analysis.of(source), [without_comments(file.text) for file in source.files]
    predicates = sorted({atom.predicate for atom in atoms})
    unknown = [one for one in predicates if _is_unknown(one, source, analysis, texts)]
    sentences = [f"No rule or fact has {one}, so it is false in every answer set." for one in unknown]
    if any(_MAKES_NAMES.search(text) for text in texts):
        return sentences
    sentences += _on_names(atoms, source, texts)
    if sentences or source.has_shown_terms or source.dialect.is_translated:
        return sentences
    return list(dict.fromkeys(sentence for atom in atoms for sentence in _on_sorts(atom, analysis)))


def _has(texts: Sequence[str], name: str, after: str) -> bool:
    return any(re.search(rf"(?<![\w']){re.escape(name)}{after}", text) for text in texts)


def _is_unknown(predicate: Signature, source: Program, analysis: Analysis, texts: Sequence[str]) -> bool:
    if not _has(texts, predicate.name, r"\s*\(" if predicate.arity else r"(?![\w'(])"):
        return True
    known = analysis.predicates.mentions.keys()
    return predicate not in known and not source.has_shown_terms and any(one.name == predicate.name for one in known)


def _on_names(atoms: Sequence[Term], source: Program, texts: Sequence[str]) -> Iterator[str]:
    names = {term.name for atom in atoms for one in atom.arguments for term in one.walk() if is_constant(term)}
    for name in sorted(names.difference(source.consts)):
        if not _has([*texts, *source.consts.values()], name, r"(?![\w'])"):
            yield f"`{name}` occurs nowhere in the program, so no atom has it."


def _on_sorts(atom: Term, analysis: Analysis) -> Iterator[str]:
    """A number where the program has only names, or the reverse, shows that the arguments are in another order."""
    for index, argument in enumerate(atom.arguments):
        position = Position(atom.predicate, index)
        if argument.kind is Kind.VALUE or is_constant(argument):
            own, known = analysis.domains.of(argument), analysis.domains.at(position)
            if not own.is_open and not known.is_open and known.sorts and own.sorts.isdisjoint(known.sorts):
                yield f"`{atom}` is false in every answer set, because {position} has only {known}."
                return
