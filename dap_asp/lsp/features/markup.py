"""Builds a text for the editor, in Markdown or plain. What users wrote is never read as markup."""

import re

from lsprotocol import types

from dap_asp.values.words import printable

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")


class Markup:
    def __init__(self, is_markdown: bool) -> None:
        self._is_markdown = is_markdown
        self._paragraphs: list[str] = []

    def add_code(self, code: str) -> None:
        code = printable(code)
        fence = "`" * max(3, 1 + max(map(len, re.findall("`+", code)), default=0))
        self._paragraphs.append(f"{fence}asp\n{code}\n{fence}" if self._is_markdown else code)

    def add_text(self, text: str) -> None:
        """The text keeps its lines."""
        lines = printable(text).split("\n")
        if text:
            self._paragraphs.append("  \n".join(map(_escaped, lines)) if self._is_markdown else "\n".join(lines))

    def content(self) -> types.MarkupContent:
        kind = types.MarkupKind.Markdown if self._is_markdown else types.MarkupKind.PlainText
        return types.MarkupContent(kind, "\n\n".join(self._paragraphs))


def _escaped(line: str) -> str:
    """An indented line would become a block of code."""
    words = line.lstrip()
    return "&nbsp;" * (len(line) - len(words)) + _PUNCTUATION.sub(r"\\\g<0>", words)
