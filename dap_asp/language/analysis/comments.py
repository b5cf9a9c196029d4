"""The comments that belong to a statement."""

import re
import textwrap

from dap_asp.language.syntax.tokens import comments, line_end

_FARTHEST = 4000  # characters above a statement
_RULER = re.compile(r"[\s%*=#_~-]*")


def comment_above(text: str, start: int) -> str:
    """Returns the words of the comment that ends on the line above the statement at `start` of a file's text."""
    lines = lines_above(text, start)
    if lines and lines[-1].rstrip().endswith("*%"):
        words = "\n".join(lines).strip().removeprefix("%*").removesuffix("*%").split("\n")
        words = [words[0].strip(), *textwrap.dedent("\n".join(words[1:])).split("\n")]
    else:
        words = textwrap.dedent("\n".join(line.strip().lstrip("%") for line in lines)).split("\n")
    return "\n".join(line.rstrip() for line in words if not line or not _RULER.fullmatch(line)).strip()


def lines_above(text: str, start: int) -> list[str]:
    """Returns the comment lines that stand directly above. A statement that does not begin its line has none."""
    first = max(0, start - _FARTHEST)
    *lines, own = text[first:start].split("\n")
    lines = lines[1:] if first else lines
    if own.strip() or not lines:
        return []
    if lines[-1].rstrip().endswith("*%"):
        openings = [index for index, line in enumerate(lines) if "%*" in line]
        return lines[openings[-1] :] if openings and lines[openings[-1]].lstrip().startswith("%*") else []
    count = 0
    while count < len(lines) and lines[-1 - count].lstrip().startswith("%"):
        count += 1
    return lines[len(lines) - count :]


def comments_on(text: str, start: int, end: int) -> list[str]:
    """Returns the comments directly above a statement, inside it, and at the end of its last line."""
    own = text[start : min(line_end(text, end), end + _FARTHEST)]
    return [*lines_above(text, start), *(own[span.start : span.end] for span in comments(own))]
