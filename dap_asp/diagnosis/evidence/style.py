"""How a statement departs from the way in which the rest of the program is written. Slips make it depart more."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations

from dap_asp.diagnosis.mutations.sites import Site
from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.domains import Position
from dap_asp.language.analysis.kinds import ArgumentKind
from dap_asp.language.analysis.statements import Located
from dap_asp.language.syntax.tree import ANONYMOUS, Kind
from dap_asp.language.syntax.variables import variables_in


def _variables_by_position(statement: Located) -> Iterator[tuple[Position, str]]:
    for mention in statement.mentions:
        for index, argument in enumerate(mention.arguments):
            if argument.kind is not Kind.FUNCTION and len(names := variables_in([argument])) == 1:
                yield Position(mention.predicate, index), names[0]


def _stem(variable: str) -> str:
    return variable.rstrip("0123456789'_")


class Style:
    def __init__(self, analysis: Analysis) -> None:
        self._stems: defaultdict[Position, dict[str, set[Located]]] = defaultdict(dict)
        for statement in analysis.statements:
            for position, name in _variables_by_position(statement):
                self._stems[position].setdefault(_stem(name), set()).add(statement)

    def departures(self, site: Site, version: Located) -> dict[str, float]:
        """`version` is the site's statement, or an edit of it."""
        return {**self._placements(site, version), **_repetitions(version)}

    def _placements(self, site: Site, version: Located) -> dict[str, float]:
        def stems(position: Position) -> set[str]:
            return {stem for stem, users in self._stems.get(position, {}).items() if users != {site.statement}}

        kinds: defaultdict[str, set[ArgumentKind]] = defaultdict(set)
        misplaced = 0
        for position, name in _variables_by_position(version):
            if usual := stems(position):
                kinds[name].add(site.kinds.at(position))
                beside = (Position(position.predicate, index) for index in range(position.predicate.arity))
                misplaced += _stem(name) not in usual and any(_stem(name) in stems(one) for one in beside)
        clashes = sum(len({frozenset(kind.sorts) for kind in each if kind.sorts}) > 1 for each in kinds.values())
        return {
            "variables that join two kinds of argument": sum(len(each) - 1 for each in kinds.values()),
            "variables that join numbers and names": clashes,
            "variables that others have at another argument": misplaced,
        }


def _repetitions(version: Located) -> dict[str, float]:
    lists = [[name for one in mention.arguments for name in variables_in([one])[:1]] for mention in version.mentions]
    pairs = {pair for names in lists for pair in combinations(names, 2)}
    # A term that is computed from another argument, as in `next(T,T+1)`, is no repetition.
    plain = [[one.name for one in each.arguments if one.kind is Kind.VARIABLE] for each in version.mentions]
    twice = {name for names in plain for name in names if name != ANONYMOUS and names.count(name) > 1}
    atoms = Counter((one.predicate, one.arguments) for one in version.mentions if one.scope and not one.scope.element)
    comparisons = [term for rule in version.rules for term in rule.all_terms() if term.kind is Kind.COMPARISON]
    return {
        "variables twice in one atom": len(twice),
        "variables in both orders": sum(pair[::-1] in pairs for pair in pairs if pair[0] < pair[1]),
        "atoms or terms written twice": sum(atoms.values())
        - len(atoms)
        + sum(len(set(one.arguments)) == 1 for one in comparisons),
        "comparisons that include their boundary": sum(one.name in ("<=", ">=") for one in comparisons),
    }
