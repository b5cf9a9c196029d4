"""The comments of a test case that say what the program has to do. What only looks like one is refused."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.fragments import parse_body
from dap_asp.language.syntax.similar_names import slips
from dap_asp.language.syntax.tokens import Span, comments, without_comments
from dap_asp.language.syntax.tree import NOT_NOT, Literal, Part
from dap_asp.values.errors import DebuggerError

_KINDS = {
    "expect": "expect",
    "expects": "expect",
    "expected": "expect",
    "reject": "reject",
    "rejects": "reject",
    "rejected": "reject",
    "count": "count",
    "cost": "cost",
}
# These words are not read as notes, but with a fitting text they look like them.
_SYNONYMS = {
    **dict.fromkeys(("models", "answers", "solutions"), "count"),
    **dict.fromkeys(("should", "must", "require", "want"), "expect"),
    **dict.fromkeys(("forbid", "forbidden", "never", "exclude"), "reject"),
    "optimum": "cost",
}
_LINE = re.compile(
    r"^[%*! \t]*(?P<word>[A-Za-z]+)\b[ \t]*(?P<mark>[:=]?)[ \t]*(?P<text>.*?)[ \t]*(?:\*%)?$", re.MULTILINE
)
_NUMBERS = {"count": r"[0-9]{1,18}", "cost": r"-?[0-9]{1,18}(?:[ ,]+-?[0-9]{1,18})*"}
_EXAMPLES = {
    "count": "`count` takes the number of answer sets, such as `% count: 3`.",
    "cost": "`cost` takes one number for each level, the highest first, such as `% cost: 7 0`.",
    "expect": "`expect` takes literals, such as `% expect: a, not b`.",
    "reject": "`reject` takes literals, such as `% reject: a, not b`.",
}


class Note(NamedTuple):
    kind: str
    span: Span  # of what follows the colon, in the file
    numbers: Sequence[int] = ()
    literals: Sequence[Part] = ()


def notes_in(file: SourceFile) -> Iterator[Note]:
    for comment in comments(file.text):
        for line in _LINE.finditer(file.text[comment.start : comment.end]):
            word, start = line["word"].lower(), comment.start
            span = Span(start + line.start("text"), start + line.end("text"))
            if word in _KINDS and line["mark"] == ":":
                try:
                    yield _note(_KINDS[word], span, line["text"])
                except DebuggerError as error:
                    raise file.error(*span, f"{error} If this is only a comment, begin it with another word.") from None
            elif meant := _resembled(word, line["mark"], line["text"]):
                message = f"This looks like a note, but is not one. Write `% {meant}: {line['text']}`, or reword it."
                raise file.error(start + line.start("word"), span.end, message)


def _note(kind: str, span: Span, text: str) -> Note:
    text = without_comments(text).strip()
    if not text or (kind in _NUMBERS and not re.fullmatch(_NUMBERS[kind], text)):
        raise DebuggerError(_EXAMPLES[kind])
    if kind in _NUMBERS:
        return Note(kind, span, numbers=list(map(int, text.replace(",", " ").split())))
    literals = parse_body(text)
    for part in literals if kind == "expect" else ():
        if not is_ground_literal(part):
            raise DebuggerError(
                f"`{part}` cannot be expected. Write atoms that have no variables, with or without `not`."
            )
    return Note(kind, span, literals=literals)


def is_ground_literal(part: Part) -> bool:
    return isinstance(part, Literal) and part.is_atom and not part.term.variables and part.sign != NOT_NOT


def _resembled(word: str, mark: str, text: str) -> str | None:
    """Returns the kind of note that the comment would be, but for a slip in its word or its colon."""
    kind = _KINDS.get(word)
    if kind is None and mark:
        kind = _SYNONYMS.get(word) or next((one for one in _EXAMPLES if slips(word, one) <= 1), None)
    try:
        note = _note(kind, Span(0, 0), text) if kind else None
    except DebuggerError:
        return None
    is_one_word = re.fullmatch(r"[a-z]{3,}\.?", text)  # as in "expected output"
    is_prose = note and note.literals and is_one_word and (not mark or word in _SYNONYMS)
    return None if is_prose else kind
