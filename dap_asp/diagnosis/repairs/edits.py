"""The small edits of one statement. An edit's cost says how unusual the slip is that it would undo."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from math import log
from typing import NamedTuple

from dap_asp.diagnosis.repairs.habits import (
    Others,
    as_variable,
    is_small_number,
    limits_in,
    lone_variables,
    positions_of,
)
from dap_asp.language.syntax.outline import (
    RELATIONS,
    SPELLINGS,
    Atom,
    Outline,
    is_constant,
    is_name,
    is_relation,
    is_variable,
)
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.similar_names import closest, similar_predicates

_MOST_ALIKE = 6
_MOST_LIMITS = 2
_LEAST_ROUND_LIMIT = 10  # smaller ones are mostly counts, and wrong by one
_MOST_SWAPPED = 4  # in longer lists of arguments, only neighbours are swapped
_SELDOM_NEGATED = {"<", ">", "!=", "<>"}  # whereas `not { ... } = n` is an idiom
_OUTCOMES = {"<": {-1}, "=": {0}, ">": {1}, "<=": {-1, 0}, ">=": {0, 1}, "!=": {-1, 1}}  # signs of the difference


class Variant(NamedTuple):
    cost: float
    text: str
    is_addition: bool = False  # a new statement, to follow the old one
    words: str = ""  # for an edit that is no slip of a token or a literal: what it does, and why

    @property
    def is_edit(self) -> bool:
        """And neither adds a statement nor leaves one out."""
        return bool(self.text) and not self.is_addition

    @property
    def undoes_a_slip(self) -> bool:
        """Only a slip makes a statement look unusual."""
        return not self.is_addition and not self.words


def token_edits(outline: Outline, others: Others) -> Iterator[Variant]:
    if outline.words[0] == "#const":
        yield from _constant(outline)
        return
    for edits in (
        _variables,
        _operators,
        _negations,
        _numbers,
        _limits,
        _offsets,
        _swaps,
        _spellings,
        _misspellings,
        _like_predicates,
    ):
        yield from edits(outline, others)


def _with(outline: Outline, index: int, word: str, cost: float) -> Variant:
    return Variant(cost, outline.replaced((range(index, index + 1), word)))


def _everywhere(outline: Outline, old: str, new: str) -> str:
    places = (range(index, index + 1) for index, word in enumerate(outline.words) if word == old)
    return outline.replaced(*((place, new) for place in places))


def _constant(outline: Outline) -> Iterator[Variant]:
    if len(outline.words) > 3 and outline.words[3].isdigit() and outline.period == 4:
        value = int(outline.words[3])
        for rank, other in enumerate(dict.fromkeys([value + 1, value + 2, value - 1, value + 3, 2 * value, 4 * value])):
            if 0 <= other != value:
                yield _with(outline, 3, str(other), 1.2 + 0.5 * rank)


def _variables(outline: Outline, others: Others) -> Iterator[Variant]:
    names, lone = list(dict.fromkeys(outline.variables)), lone_variables(outline)
    cost = 1.4 + 0.6 * log(len(names) or 1)
    names_of_atoms = {atom.name for atom in outline.atoms}
    for index, word in enumerate(outline.words):
        if is_variable(word) or word == "_":
            yield from (_with(outline, index, name, cost + 0.7 * (word == "_")) for name in names if name != word)
        if is_variable(word) and word not in lone:
            yield _with(outline, index, "_", 3.2)
        if is_name(word) and index not in names_of_atoms and outline.words[index + 1] != "(":
            capital = as_variable(word, names)
            is_repeated = outline.words.count(word) > 1
            is_unknown = word in others.oddities.unknown_constants
            if index == outline.words.index(word) and (capital in names or is_repeated or is_unknown):
                yield Variant(2.5, _everywhere(outline, word, capital))


def _operators(outline: Outline, others: Others) -> Iterator[Variant]:
    bounds = outline.bound_tokens
    equals = "==" if any("==" in one.words for one in (outline, *others.outlines[:200])) else "="
    for index, word in enumerate(outline.words):
        if is_relation(word):
            relation, is_bound = SPELLINGS.get(word, word), index in bounds
            for other in (other for other in RELATIONS if other != relation):
                yield _with(outline, index, equals if other == "=" else other, _confusion(relation, other, is_bound))
        elif word in ("+", "-") and index and _ends_term(outline.words[index - 1]):
            yield _with(outline, index, "-" if word == "+" else "+", 1.5)


def _confusion(relation: str, other: str, is_bound: bool) -> float:
    """People get one outcome wrong, as with `<` for `<=`, or the sense of the whole. Few write `=` for `<`."""
    if is_bound and other == "!=":
        return 4.5
    written, meant = _OUTCOMES[relation], _OUTCOMES[other]
    if len(written ^ meant) == 1:
        return 1.7
    is_reversed = meant in ({-outcome for outcome in written}, {-1, 0, 1} - written)
    return 2.1 if is_reversed else 2.8


def _negations(outline: Outline, _: Others) -> Iterator[Variant]:
    in_conditions = {literal for condition in outline.conditions for literal in condition}
    for literal in outline.literals:
        words = outline.words[literal.start : literal.stop]
        if words[0] == "not":
            # Turning a demand into a ban cures most programs that cannot meet it, and so says little.
            is_demanded = outline.is_demand and literal in outline.body
            yield Variant(3.2 if is_demanded else 1.7, outline.removed(literal[:1]))
            if words[1] != "not" and not outline.is_constraint:  # in a constraint, two are the same as none
                yield _with(outline, literal.start, "not not", 2.7)
        else:
            is_unusual = literal in in_conditions or not _SELDOM_NEGATED.isdisjoint(words)
            yield _with(outline, literal.start, f"not {words[0]}", 2.7 if is_unusual else 1.2)


def _ends_term(word: str) -> bool:
    return word in (")", "|") or word.isdigit() or is_variable(word) or is_name(word)


def _numbers(outline: Outline, others: Others) -> Iterator[Variant]:
    for argument, usual in others.oddities.outliers_in(outline):
        yield Variant(1.0, outline.replaced((argument, str(usual))))
    for index, word in enumerate(outline.words):
        if is_small_number(word):
            yield from (_with(outline, index, str(one), 1.7) for one in (int(word) + 1, int(word) - 1) if one >= 0)
            if outline.words[index - 1] in ("+", "-") and index > 1 and _ends_term(outline.words[index - 2]):
                yield Variant(2.2, outline.replaced((range(index - 1, index + 1), "")))


def _limits(outline: Outline, others: Others) -> Iterator[Variant]:
    """A limit that is off by two, should agree with one in another statement, or has a zero too many or too few."""
    for index, limit in limits_in(outline).items():
        yield from (_with(outline, index, str(one), 2.6) for one in (limit + 2, limit - 2) if one > 0)
        if limit >= _LEAST_ROUND_LIMIT:
            alike = [one for one in others.habits.limits if one != limit and limit / 2 <= one <= 2 * limit]
            for other in sorted(alike, key=lambda one: (abs(one - limit), one))[:_MOST_LIMITS]:
                yield _with(outline, index, str(other), 1.9)
            yield _with(outline, index, f"{limit}0", 2.6)
            if limit % 10 == 0:
                yield _with(outline, index, str(limit // 10), 2.6)


def _offsets(outline: Outline, others: Others) -> Iterator[Variant]:
    words, positions = outline.words, positions_of(outline)
    bounds = outline.bound_tokens
    if divided := [index for index, word in enumerate(words[:-1]) if is_variable(word) and words[index + 1] in "/\\"]:
        # Dividing numbers that count from 1 as if they counted from 0.
        yield Variant(1.7, outline.replaced(*((range(one, one + 1), f"({words[one]}-1)") for one in divided)))
    computed = {words[index + side] for index, word in enumerate(words) if word in "+-*/" for side in (-1, 1)}
    for index, word in enumerate(words[: outline.period]):
        ends_range = is_name(word) and index > 0 and words[index - 1] == ".."
        if (is_variable(word) or ends_range or (is_name(word) and index in bounds)) and words[index + 1] not in "+-(":
            is_number = ends_range or index in bounds or word in computed or others.is_numeric(positions.get(word, ()))
            yield from (_with(outline, index, word + offset, 2.6 if is_number else 4.5) for offset in ("+1", "-1"))


def _swaps(outline: Outline, _: Others) -> Iterator[Variant]:
    def is_number(argument: range) -> bool:
        return outline.key(argument).isdigit()

    # Where the tuples of a pooled fact agree on which arguments are numbers, that is how they are meant.
    forms = [tuple(map(is_number, arguments)) for arguments in outline.argument_lists()]
    is_uniform = not outline.body and len(forms) > 1 and len(set(forms)) == 1
    for arguments in outline.argument_lists():
        for first, second in combinations(arguments, 2):
            if is_uniform and is_number(first) != is_number(second):
                continue
            are_neighbours = first.stop + 1 == second.start
            if outline.key(first) != outline.key(second) and (are_neighbours or len(arguments) <= _MOST_SWAPPED):
                text = outline.replaced((first, outline.of(second)), (second, outline.of(first)))
                yield Variant(1.6 if are_neighbours else 2.8, text)


def _spellings(outline: Outline, others: Others) -> Iterator[Variant]:
    defined = sorted(others.defined)
    wanted = sorted({atom.predicate for other in others.outlines for atom in other.atoms} - set(defined))
    for atom in outline.atoms:
        arity, is_known = len(atom.arguments), atom.predicate in others.defined
        names = [range(one.name, one.name + 1) for one in outline.atoms if one.predicate == atom.predicate]
        is_stray = atom.is_derived and atom.predicate in others.oddities.strays
        candidates = [*wanted, *defined] if is_stray else wanted if atom.is_derived else defined
        near = similar_predicates(atom.predicate, candidates)
        for other in candidates if not is_known else near:
            name, cost = other.name.lstrip("-"), 3.2 if is_known and not atom.is_derived else 1.5
            if other.arity == arity:
                yield _with(outline, atom.name, name, cost if other in near else 3.5)
                yield Variant(cost + (0.3 if other in near else 2), outline.replaced(*{(one, name) for one in names}))
            elif other in near and (is_stray or not is_known):
                yield from _other_arity(outline, atom.arguments, other.arity)
        for index, argument in enumerate(atom.arguments):
            if len(argument) == 1 and is_constant(word := outline.words[argument.start]):
                known = [one for one in others.constants((atom.predicate, index)) if one != word]
                close = closest(word, known)[:2]
                for meant in close or (known if len(known) <= _MOST_SWAPPED else ()):
                    yield _with(outline, argument.start, meant, 2.0 if close else 3.4)


def _misspellings(outline: Outline, others: Others) -> Iterator[Variant]:
    for name, meant in others.oddities.misspelt_constants.items():
        if name in outline.words:
            yield Variant(1.5, _everywhere(outline, name, meant))


def _like_predicates(outline: Outline, others: Others) -> Iterator[Variant]:
    """A copied rule that still has a name of its original."""
    for atom in outline.atoms if outline.body else ():
        alike = others.alike(outline, atom)
        for other in alike if len(alike) <= _MOST_ALIKE else ():
            yield Variant(2.8 + 0.6 * log(len(alike)), renamed(outline, [atom], other))


def renamed(outline: Outline, atoms: Iterable[Atom], predicate: Signature) -> str:
    name = predicate.name
    return outline.replaced(*{(range(atom.span.start, atom.name + 1), name) for atom in atoms})


def _other_arity(outline: Outline, arguments: list[range], arity: int) -> Iterator[Variant]:
    if not arguments:
        return
    texts, span = list(map(outline.of, arguments)), range(arguments[0].start, arguments[-1].stop)
    for index in range(len(texts) + 1):
        if arity == len(texts) + 1:
            for name in ("_", *dict.fromkeys(outline.variables)):
                yield Variant(2.5, outline.replaced((span, ",".join([*texts[:index], name, *texts[index:]]))))
        elif arity == len(texts) - 1 > 0 and index < len(texts):
            yield Variant(2.5, outline.replaced((span, ",".join([*texts[:index], *texts[index + 1 :]]))))
