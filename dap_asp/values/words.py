"""Small helpers for the text that people read."""

import re
from collections.abc import Iterable, Mapping

WIDTH = 160  # of a line, where no terminal says otherwise

# Besides C0 and C1, the marks that reorder text.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """With control characters spelt out, so that a string in a program cannot steer a terminal."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text.replace("\r\n", "\n"))


def without_links(text: str) -> str:
    """VS Code's notifications make a link of `[text](command:x)`, also inside a user's string."""
    return text.replace("](", "]\u200b(")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def _words(text: str) -> list[str]:
    """With the spaces before each. A string is never split."""
    return re.findall(r"""\s*(?:"(?:[^"\\]|\\.)*"|\S)+""", text)


def wrapped(text: str, width: int) -> list[str]:
    """Lines that break between atoms. An atom is split only if it is longer than a line."""
    if len(text) <= width:
        return [text]
    lines = [""]
    for word in _words(text):
        if lines[-1] and len(lines[-1] + word) > width:
            lines.append("")
        lines[-1] += word if lines[-1] else word.lstrip()
        while len(lines[-1]) > width:
            end = lines[-1].rfind(",", width // 2, width) + 1 or width
            lines[-1:] = lines[-1][:end], lines[-1][end:]
    return lines


def shortened(text: str, width: int) -> str:
    """Cuts between atoms, unless that would leave too little."""
    if len(text) <= width:
        return text
    start = wrapped(text[: 2 * width], width - 2)[0]
    return f"{start if 2 * len(start) >= width else text[: width - 2]} …"


def listed(items: Iterable[object], most: int = 4) -> str:
    """Returns a text such as `a, b and c`, or `a, b, c, d and 7 more`."""
    names = list(map(str, items))
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def values_line(values: Mapping[str, str]) -> str:
    """Those of a theory's variables, if there are any."""
    return f"Values: {' '.join(f'{name}={value}' for name, value in values.items())}" if values else ""


def percent(share: float) -> str:
    """An estimate is never certain."""
    return "under 1%" if share < 0.01 else f"{min(share, 0.99):.0%}"
