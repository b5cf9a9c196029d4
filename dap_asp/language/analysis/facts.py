"""The plain facts of a file. There may be millions, so a sample is taken apart, and the rest is only searched."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import accumulate, chain, islice

from dap_asp.language.contents import Contents
from dap_asp.language.syntax.ground_terms import arguments_of, predicate_of
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import STRING

_MOST_OF_A_NAME = 300
_MOST_NAMES = 1000
_MOST_PROBES = 400
_LEAST_FACTS_FOR_A_PROBE = 100
_STRING = re.compile(STRING)
_ALL_BUT_PUNCTUATION = dict.fromkeys(code for code in range(128) if chr(code) not in "(),\n")


class Facts:
    def __init__(self, contents: Contents) -> None:
        self._runs = contents.fact_runs
        self._text = "".join(["\n", *(run.atoms for run in self._runs)])
        self._lines_before = [0, *accumulate(len(run.statements) for run in self._runs)]
        self.count = self._lines_before[-1]
        self._sampled_names: set[str] = set()  # These have more facts than the sample has.
        self._has_more_names = False
        self._all_arities: dict[str, set[int]] = {}
        self._offsets: dict[str, int] = {}
        self._rows: dict[Signature, list[list[str]]] = {}
        self.sample: dict[Signature, list[str]] = {}  # It has atoms of each name, unless those are very many.
        for atoms in self._sample_by_name().values():
            for atom in atoms:
                self.sample.setdefault(predicate_of(atom), []).append(atom)

    def _sample_by_name(self) -> dict[str, list[str]]:
        """Probes show which names are common. One search then finds the facts of all other names."""
        probes = dict(self._probes())
        counts = Counter(atom.partition("(")[0] for atom in probes if "(" in atom)
        common = {name for name, count in counts.items() if count > 2}
        self._sampled_names.update(common)
        is_common = "|".join(rf"{re.escape(name)}\(" for name in sorted(common)) or "\n"
        others = ((found[1], found.start()) for found in re.finditer(rf"\n(?!{is_common})([^\n]+)", self._text))
        by_name: dict[str, list[str]] = {}
        for atom, offset in chain((one for one in probes.items() if one[0].partition("(")[0] in common), others):
            name = atom.partition("(")[0]
            if len(by_name) == _MOST_NAMES:
                self._has_more_names = True
                break
            atoms = by_name.setdefault(name, [])
            if len(atoms) < _MOST_OF_A_NAME:
                atoms.append(atom)
                self._offsets.setdefault(atom, offset)
            else:
                self._sampled_names.add(name)
        return by_name

    def _probes(self) -> Iterator[tuple[str, int]]:
        text, count = self._text, min(_MOST_PROBES, self.count // _LEAST_FACTS_FOR_A_PROBE)
        for number in range(count):
            offset = text.rfind("\n", 0, number * (len(text) - 1) // count + 1)
            yield text[offset + 1 : text.index("\n", offset + 1)], offset

    def is_sampled(self, predicate: Signature) -> bool:
        """Says whether it may have facts that the sample lacks."""
        return predicate.name in (self._all_names if self._has_more_names else self._sampled_names)

    @cached_property
    def _all_names(self) -> set[str]:
        return set(re.findall(r"\n([^(\n]+)", self._text))

    def has(self, predicate: Signature) -> bool:
        if predicate in self.sample or not self.is_sampled(predicate):
            return predicate in self.sample
        if predicate.name not in self._all_arities:
            self._all_arities[predicate.name] = self._arities(predicate.name)
        return predicate.arity in self._all_arities[predicate.name]

    def _arities(self, name: str) -> set[int]:
        """The facts have few different patterns of brackets and commas."""
        atoms = "\n".join(found[1] for found in self._named(name))
        patterns = set(_STRING.sub("", atoms).translate(_ALL_BUT_PUNCTUATION).split("\n"))
        return {predicate_of(name + pattern).arity for pattern in patterns}

    def rows(self, predicate: Signature) -> list[list[str]]:
        """Returns the arguments of each of its facts in the sample."""
        if predicate not in self._rows:
            self._rows[predicate] = list(map(arguments_of, self.sample.get(predicate, ())))
        return self._rows[predicate]

    def uses_of(self, constant: str, most: int) -> int:
        """Counts how often a name or a string is an argument, at any depth. It stops at `most`."""
        escaped = re.escape(constant)
        matches = re.finditer(rf"{escaped}(?<=[(,]{escaped})[,)]", self._text)
        return len(list(islice(matches, most)))

    def statements_of_atoms(self, atoms: Iterable[str]) -> Iterator[int]:
        """Yields the numbers of the statements that state these atoms of the sample."""
        return self._statements_at(sorted(self._offsets[atom] for atom in atoms))

    def statements_of(self, predicate: Signature) -> Iterator[int]:
        """Yields the numbers of all its facts, also of those outside the sample."""
        return self._statements_at(
            one.start() for one in self._named(predicate.name) if predicate_of(one[1]) == predicate
        )

    def _named(self, name: str) -> Iterator[re.Match[str]]:
        return re.finditer(rf"\n({re.escape(name)}(?![\w'])[^\n]*)", self._text)

    def _statements_at(self, offsets: Iterable[int]) -> Iterator[int]:
        """The offsets are those of the line breaks before the atoms, in ascending order."""
        line = position = 0
        for offset in offsets:
            line += self._text.count("\n", position, offset)
            position = offset
            run = bisect_right(self._lines_before, line) - 1
            yield self._runs[run].statements[line - self._lines_before[run]]
