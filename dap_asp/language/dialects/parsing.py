"""Statements to parse trees, by each dialect's grammar."""

import re
from functools import cache
from importlib.resources import files

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.scanning import Scanner
from dap_asp.language.syntax.tokens import line_end
from dap_asp.values.errors import SourceError

Node = Tree[Token]
TITLES = {"gringo3": "gringo 3", "dlv": "DLV", "hex": "HEX"}
_GRAMMARS = {"gringo3": ["gringo3"], "dlv": ["dlv", "dlv2"], "hex": ["dlv", "hex"]}


class _Gringo3Scanner(Scanner):
    TAKES_BRACKETS = ()


class _DlvScanner(Scanner):
    TAKES_BRACKETS = (":~",)
    CLOSERS = ".?"

    def _comment_end(self, start: int) -> int:
        """Classic DLV has no block comments, so `%***` may be just a line."""
        text = self.file.text
        if text.startswith("%*", start) and (end := text.find("*%", start + 2)) >= 0:
            return end + 2
        return line_end(text, start)


def scan(dialect: str, file: SourceFile) -> Scanner:
    return scan_with_errors(dialect, file).checked()


def scan_with_errors(dialect: str, file: SourceFile) -> Scanner:
    return (_Gringo3Scanner if dialect == "gringo3" else _DlvScanner)(file).scan()


@cache
def _parser(dialect: str) -> Lark:
    texts = (files(__package__).joinpath(f"{name}.lark").read_text("utf-8") for name in ("terms", *_GRAMMARS[dialect]))
    starts = ["statement", "body", *([] if dialect == "gringo3" else ["query"])]
    return Lark("\n".join(texts), parser="lalr", start=starts, propagate_positions=True)


def parse(dialect: str, file: SourceFile, start: int, end: int, symbol: str = "statement") -> Node:
    """Positions in the tree count from `start`."""
    text = file.text[start:end]
    is_query = symbol == "statement" and dialect != "gringo3" and text.endswith("?")
    try:
        return _parser(dialect).parse(text, "query" if is_query else symbol)
    except UnexpectedCharacters as error:
        raise _unexpected(dialect, file, start + (error.pos_in_stream or 0), end) from None
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise file.error(end, end, "this statement is not finished. Is the final period missing?") from None
        raise _unexpected(dialect, file, start + (error.token.start_pos or 0), end) from None


def _unexpected(dialect: str, file: SourceFile, start: int, end: int) -> SourceError:
    word = re.compile(r"[#&]?[\w']+|:-|.", re.DOTALL).match(file.text, start, end)
    assert word
    return file.error(start, word.end(), f"syntax error in {TITLES[dialect]}: unexpected `{word[0]}`.")


def nodes(tree: Node) -> list[Node]:
    return [child for child in tree.children if isinstance(child, Tree)]


def tokens(tree: Node, *kinds: str) -> list[Token]:
    return [child for child in tree.children if isinstance(child, Token) and (not kinds or child.type in kinds)]


def child(tree: Node, index: int) -> Node | None:
    """An optional part of a rule of the grammar."""
    found = tree.children[index] if index < len(tree.children) else None
    return found if isinstance(found, Tree) else None
