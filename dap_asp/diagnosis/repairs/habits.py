"""How a program is written in its other statements. What departs from that is more likely to be a slip."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import combinations
from typing import Literal, NamedTuple

from dap_asp.language.syntax.outline import ORDERINGS, SPELLINGS, Atom, Outline, is_constant, is_name, is_variable
from dap_asp.language.syntax.signatures import Signature

Position = tuple[Signature, int]  # a predicate and one of its arguments
Phrase = tuple[object, ...]

# What it costs if no other statement has a run of tokens: as written, without variables' names, or without any names.
_AS_WRITTEN, _WITHOUT_VARIABLES, _SKELETON = 0.1, 0.1, 0.15
_UNIQUE_SHAPE = 1.2
_NEW_LINK = 0.8
_MISPLACED_NAME = 0.5


def positions_of(outline: Outline) -> dict[str, set[Position]]:
    """Where each variable stands as an argument, by itself or in arithmetic."""
    positions: defaultdict[str, set[Position]] = defaultdict(set)
    for atom in outline.atoms:
        for index, argument in enumerate(atom.arguments):
            words = outline.words[argument.start : argument.stop]
            if "(" not in words and len(names := list(filter(is_variable, words))) == 1:
                positions[names[0]].add((atom.predicate, index))
    return positions


@cache
def _stem(variable: str) -> str:
    return re.sub(r"[\d'_]", "", variable)


def _phrases(outline: Outline) -> Iterator[tuple[Phrase, float]]:
    written = [SPELLINGS.get(word, word) for word in outline.words]
    unnamed = ["V" if is_variable(word) else word for word in written]
    skeleton = ["n" if is_name(word) else "0" if word.isdigit() else word for word in unnamed]
    for words, cost, length in ((written, _AS_WRITTEN, 3), (unnamed, _WITHOUT_VARIABLES, 4), (skeleton, _SKELETON, 4)):
        yield from (((cost, length, *words[start : start + length]), cost) for start in range(len(words) - length + 1))
    numbers = {name: number for number, name in enumerate(dict.fromkeys(outline.variables))}
    yield tuple(numbers.get(word, "c" if is_name(word) or word.isdigit() else word) for word in written), _UNIQUE_SHAPE


class Oddities(NamedTuple):
    """What stands out in the whole program."""

    strays: Collection[Signature]  # predicates that nothing reads, and that resemble a needed one
    without_base_case: Collection[Signature]
    unknown_constants: Collection[str]  # each is written only in a rule that has no instance
    misspelt_constants: Mapping[str, str]  # each is written in one statement only, and resembles the other
    shifted: Collection[str]  # the keys of negated atoms whose offset does not fit their predicate's range
    outliers: Mapping[tuple[Signature, int, str], int]  # a position of facts and a number there, with the next largest

    def outliers_in(self, outline: Outline) -> Iterator[tuple[range, int]]:
        for atom in outline.atoms if outline.is_fact else ():
            for index, argument in enumerate(atom.arguments):
                if usual := self.outliers.get((atom.predicate, index, outline.key(argument))):
                    yield argument, usual


class Habits:
    def __init__(self, outlines: Sequence[Outline], defined: Collection[Signature], oddities: Oddities) -> None:
        self.outlines, self.defined, self.oddities = outlines, defined, oddities
        self.phrases = Counter(phrase for outline in outlines for phrase, _ in _phrases(outline))
        self.users = Counter(word for outline in outlines for word in set(outline.words))
        self.limits = {limit for outline in outlines for limit in limits_in(outline).values()}
        self.positions = list(map(positions_of, outlines))
        self.constants: defaultdict[Position, set[str]] = defaultdict(set)
        self.numeric: set[Position] = set()
        for outline in outlines:
            for atom in outline.atoms:
                for index, argument in enumerate(atom.arguments):
                    words = outline.words[argument.start : argument.stop]
                    self.constants[atom.predicate, index].update(filter(is_constant, words))
                    if "(" not in words and (".." in words or any(map(str.isdigit, words))):
                        self.numeric.add((atom.predicate, index))
        self.has_choices = any(
            outline.has(outline.head, ";")
            or outline.has(outline.head, "|")
            or any(one.is_choice for one in outline.braces)
            for outline in outlines
        )
        self.mentions = Counter(name for outline in outlines for name in {atom.predicate for atom in outline.atoms})
        self.undefined = set(self.mentions).difference(defined)
        self.keys = {tuple(outline.words) for outline in outlines}
        self.careless = {outline.text for outline in outlines if lone_variables(outline)}


def as_variable(name: str, variables: Iterable[str]) -> str:
    """That of the variables which differs from it only in case, or else a new one."""
    return next((one for one in variables if one.lower() == name.lower()), name[0].upper() + name[1:])


def limits_in(outline: Outline) -> dict[int, int]:
    """The numbers that something is compared with, by their tokens."""
    words = outline.words
    beside = {index + side for index, word in enumerate(words) if word in ORDERINGS for side in (-1, 1)}
    beside |= outline.bound_tokens
    return {index: int(word) for index, word in enumerate(words) if index in beside and is_small_number(word)}


def is_small_number(word: str) -> bool:
    return word.isdigit() and len(word) < 10


def lone_variables(outline: Outline) -> list[str]:
    lone = [name for name, count in Counter(outline.variables).items() if count == 1 and name[0] != "_"]
    counted = set(_counted_words(outline)) if lone else set()
    return [name for name in lone if name not in counted]


def _counted_words(outline: Outline) -> Iterator[str]:
    """`{ p(X) }` in a body counts the values of X, which has no need to occur again."""
    for braces in outline.braces:
        has_function = outline.words[braces.inside.start - 2].startswith("#")
        for element in () if braces.is_choice or has_function else braces.elements:
            if not outline.has(element, ":"):
                yield from outline.words[element.start : element.stop]


class Others:
    """The habits of all statements but one."""

    def __init__(self, habits: Habits, own: Outline) -> None:
        self.habits, self.defined, self.oddities = habits, habits.defined, habits.oddities
        self.outlines = [outline for outline in habits.outlines if outline is not own]
        self.has_lone_variables = len(habits.careless - {own.text}) > 1
        is_counted = len(self.outlines) < len(habits.outlines)
        self._own = Counter(phrase for phrase, _ in _phrases(own)) if is_counted else Counter[Phrase]()
        self._own_words = set(own.words) if is_counted else set()
        self._parents: dict[Position, Position] = {}
        self._stems: defaultdict[Position, set[str]] = defaultdict(set)
        for outline, variables in zip(habits.outlines, habits.positions, strict=True):
            for name, positions in variables.items() if outline is not own else ():
                first = self.kind(min(positions))
                for position in positions:
                    self._parents[self.kind(position)] = first
                    self._stems[position].add(_stem(name))
        self._numeric = set(map(self.kind, habits.numeric))

    def have(self, word: str) -> bool:
        return self.habits.users[word] > (word in self._own_words)

    def kind(self, position: Position) -> Position:
        """The same for all arguments between which other statements pass values."""
        while (parent := self._parents.get(position, position)) != position:
            position = parent
        return position

    def alike(self, outline: Outline, atom: Atom) -> list[Signature]:
        """The other predicates whose arguments are of the kinds that the statement gives to the atom."""
        positions, wanted = positions_of(outline), []
        for index, argument in enumerate(atom.arguments):
            own = atom.predicate, index
            elsewhere = positions.get(outline.key(argument), set()) - {own}
            wanted.append(set(map(self.kind, elsewhere or {own})))
        return [
            other
            for other in sorted(self.defined)
            if other != atom.predicate and other.arity == len(wanted)
            if all(self.kind((other, index)) in kinds for index, kinds in enumerate(wanted))
        ]

    def constants(self, position: Position) -> list[str]:
        """Those that are written at arguments of its kind."""
        kind = self.kind(position)
        return sorted({one for at, ones in self.habits.constants.items() if self.kind(at) == kind for one in ones})

    def is_numeric(self, positions: Collection[Position]) -> bool:
        return not self._numeric.isdisjoint(map(self.kind, positions))

    @cached_property
    def _named(self) -> set[Position]:
        return {self.kind(position) for position, constants in self.habits.constants.items() if constants}

    def sort(self, positions: Collection[Position]) -> Literal["numbers", "names"] | None:
        """What is written at arguments of their kinds. None if it is both, or neither."""
        has_numbers = self.is_numeric(positions)
        has_names = not self._named.isdisjoint(map(self.kind, positions))
        if has_numbers == has_names:
            return None
        return "numbers" if has_numbers else "names"

    def novelty(self, outline: Outline) -> float:
        phrases = list(_phrases(outline))
        own = Counter(phrase for phrase, _ in phrases)
        seen = self.habits.phrases
        cost = sum(cost for phrase, cost in phrases if own[phrase] == 1 and seen[phrase] == self._own[phrase])
        for name, positions in positions_of(outline).items():
            known = [position for position in positions if position in self._stems]
            cost += _NEW_LINK * max(len(set(map(self.kind, known))) - 1, 0)
            cost += _MISPLACED_NAME * sum(self._is_misplaced(_stem(name), position) for position in known)
        return cost + self._reversals(outline)

    def _is_misplaced(self, stem: str, position: Position) -> bool:
        predicate = position[0]
        siblings = ((predicate, index) for index in range(predicate.arity))
        return stem not in self._stems[position] and any(stem in self._stems.get(one, ()) for one in siblings)

    @staticmethod
    def _reversals(outline: Outline) -> float:
        """Two variables mostly keep their order from one list of arguments to the next."""
        pairs: set[tuple[str, str]] = set()
        for arguments in outline.argument_lists():
            names = [word for one in arguments if is_variable(word := outline.words[one.start])]
            pairs.update(combinations(names, 2))
        return _MISPLACED_NAME / 2 * sum(pair[::-1] in pairs for pair in pairs if pair[0] != pair[1])
