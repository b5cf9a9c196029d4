"""An edit as the part of the file that changes, and in words."""

from dap_asp.diagnosis.repairs.candidates import Change
from dap_asp.language.syntax.outline import Outline
from dap_asp.language.syntax.tokens import one_line
from dap_asp.values.results import Edit
from dap_asp.values.words import shortened

_LONGEST_QUOTE = 44


def edit_of(change: Change) -> Edit:
    """The least that has to be replaced."""
    target, new = change.target, change.splice.text
    old, text = target.outline.text, target.file.text
    if change.variant.is_addition:
        end = target.start + len(old)
        rest = text[end:].partition("\n")[0]
        end += len(rest) if rest.lstrip().startswith("%") and "%*" not in rest else 0
        return Edit(*target.file.edit(end, end, f"\n{change.variant.text}"))
    start = _common_length(old, new)
    kept = _common_length(old[start:][::-1], new[start:][::-1])
    return Edit(*target.file.edit(target.start + start, target.start + len(old) - kept, new[start : len(new) - kept]))


def _common_length(first: str, second: str) -> int:
    differing = (index for index, (one, other) in enumerate(zip(first, second, strict=False)) if one != other)
    return next(differing, min(len(first), len(second)))


def _quoted(text: str) -> str:
    return f"`{shortened(one_line(text), _LONGEST_QUOTE)}`"


def in_words(change: Change) -> str:
    """Such as "writing `q(Y)` for `q(X)`"."""
    if change.variant.words:
        return change.variant.words
    if change.variant.is_addition:
        return f"adding {_quoted(change.variant.text)}"
    old, new = change.target.outline, Outline(change.variant.text)
    before, after = _pieces(old), _pieces(new)
    lost = [text for key, text in before if key not in dict(after)]
    gained = [text for key, text in after if key not in dict(before)]
    if len(before) == len(after):
        pairs = [(one[1], other[1]) for one, other in zip(before, after, strict=True) if one[0] != other[0]]
        if len(pairs) == 1 and max(map(len, pairs[0])) <= _LONGEST_QUOTE:
            return f"writing {_quoted(pairs[0][1])} for {_quoted(pairs[0][0])}"
    elif len(gained) + len(lost) == 1 and len(old.braces) == len(new.braces):
        return f"adding {_quoted(gained[0])}" if gained else f"leaving out {_quoted(lost[0])}"
    if len(new.braces) > len(old.braces):
        return "making it a choice"
    if len(old.body) != len(new.body) and not gained and not lost:
        moved = (
            {new.key(one): new.of(one) for one in new.body}
            if len(new.body) > len(old.body)
            else {old.key(one): old.of(one) for one in old.body}
        )
        kept = {one.key(literal) for one in (old, new) for literal in one.body if len(one.body) < len(moved)}
        if texts := [text for key, text in moved.items() if key not in kept and "{" not in key]:
            place = "the body" if len(new.body) > len(old.body) else "the condition"
            return f"moving {_quoted(texts[0])} to {place}"
    return _in_arguments(old, new) or _of_one_word(old, new) or "a small edit"


def _in_arguments(old: Outline, new: Outline) -> str:
    """For an edit within one list of arguments, such as a tuple of a long pool."""
    before, after = (
        [range(one[0].start, one[-1].stop) for one in outline.argument_lists() if one] for outline in (old, new)
    )
    for was, now in zip(before, after, strict=False):
        is_short = max(len(old.of(was)), len(new.of(now))) <= _LONGEST_QUOTE
        if is_short and old.replaced((was, new.of(now))) == new.text:
            return f"writing {_quoted(new.of(now))} for {_quoted(old.of(was))}"
    return ""


def _of_one_word(old: Outline, new: Outline) -> str:
    pairs = {(was, now) for was, now in zip(old.words, new.words, strict=False) if was != now}
    if len(old.words) != len(new.words) or len(pairs) != 1:
        return ""
    was, now = pairs.pop()
    return "" if was in new.words else f"writing {_quoted(now)} for {_quoted(was)}"


def _pieces(outline: Outline) -> list[tuple[str, str]]:
    """Its atoms, comparisons and bounds, each without regard to spaces and as written."""
    if outline.words[0] == "#const":
        return [(outline.key(range(1, outline.period)), outline.of(range(1, outline.period)))]
    spans = {one for one in outline.literals if "{" not in outline.key(one)}
    spans.update(atom.span for atom in outline.atoms if atom.is_derived)
    pieces = [(outline.key(span), outline.of(span)) for span in sorted(spans, key=lambda span: span.start)]
    for braces in outline.braces:
        sign = "not " * (outline.words[braces.lower.start - 1] == "not")
        text = f"{sign}{outline.of(braces.lower)} {{…}} {outline.of(braces.upper)}".strip()
        pieces.append((text, text))
    return pieces
