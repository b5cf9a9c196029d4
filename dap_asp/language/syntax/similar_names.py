"""Says whether one name may have been written for another."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import lru_cache

from dap_asp.language.syntax.signatures import Signature

_SHORTEST_WORD = 4  # Shorter names differ by one letter on purpose.
_LETTERS_FOR_A_SLIP = 3
_MOST_KEPT = 20_000


@lru_cache(maxsize=_MOST_KEPT)
def slips(name: str, other: str) -> int:
    """Counts the letters that are wrong, missing, extra or swapped. Case, quotes, `_` and doubling do not count."""
    name, other = _letters(name), _letters(other)
    changes = SequenceMatcher(None, name, other, autojunk=False).get_opcodes()
    count = sum(max(end - start, last - first) for tag, start, end, first, last in changes if tag != "equal")
    return 1 if count == 2 and sorted(name) == sorted(other) else count


@lru_cache(maxsize=_MOST_KEPT)
def _letters(name: str) -> str:
    return re.sub(r"([a-z])\1", r"\1", name.lower().replace("_", "").strip('"'))


def closest(name: str, others: Iterable[str]) -> list[str]:
    """For a name that is known to be wrong, returns those that may have been meant, the nearest first."""
    most = len(name.strip('"')) // _LETTERS_FOR_A_SLIP
    near = (one for one in others if one != name and len(set(_letters(name)) ^ set(_letters(one))) <= 2 * most)
    return [one for count, one in sorted((slips(name, one), one) for one in near) if count <= most]


def is_misspelling(name: str, other: str) -> bool:
    """This is stricter, as both names may be right. Those that differ by a number or a last letter are a series."""
    if name == other or len(set(_letters(name)) ^ set(_letters(other))) > 2:  # as for most pairs, and quick to see
        return False
    if _letters(name) == _letters(other):
        return True
    is_mixed = name.startswith('"') != other.startswith('"')
    name, other = name.strip('"'), other.strip('"')
    is_series = name[:-1] == other[:-1] or re.findall(r"\d+", name) != re.findall(r"\d+", other)
    return not (is_mixed or is_series) and max(len(name), len(other)) >= _SHORTEST_WORD and slips(name, other) == 1


def similar_predicates(predicate: Signature, others: Iterable[Signature]) -> list[Signature]:
    """Returns those that may have been meant: by their spelling, or with another number of arguments."""
    known = sorted(set(others) - {predicate})
    names = closest(predicate.name, (one.name for one in known if one.arity == predicate.arity))
    return [Signature(name, predicate.arity) for name in names] + [one for one in known if one.name == predicate.name]
