"""Whether two names differ as by a slip of the finger."""

import re
from difflib import SequenceMatcher

_SHORTEST_WORD = 4  # shorter names differ by one letter on purpose


def differences(name: str, other: str) -> str:
    """The characters that only one of them has, or that are misplaced, whatever their case."""
    name, other = name.lower(), other.lower()
    changes = SequenceMatcher(None, name, other).get_opcodes()
    return "".join(name[start:end] + other[first:last] for tag, start, end, first, last in changes if tag != "equal")


def sound_alike(name: str, other: str) -> bool:
    """They differ at most in case, underscores and doubled letters."""
    return _letters(name) == _letters(other)


def _letters(name: str) -> str:
    return re.sub(r"([a-z])\1+", r"\1", name.lower().replace("_", ""))


def is_misspelling(name: str, other: str) -> bool:
    """Names that are told apart by a number or by their last letter are a series."""
    if len(set(name.lower()) ^ set(other.lower())) > 2:  # as for most pairs, and quick to see
        return False
    if name.startswith('"') != other.startswith('"'):
        return name.strip('"').lower() == other.strip('"').lower()
    name, other = name.strip('"'), other.strip('"')
    if sound_alike(name, other):
        return name != other
    if max(len(name), len(other)) < _SHORTEST_WORD or abs(len(name) - len(other)) > 1 or name[:-1] == other[:-1]:
        return False
    changed = differences(name, other)
    return len(changed) <= 2 and changed.isalpha()
