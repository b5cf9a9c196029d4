"""What all console commands share: their form, their context, and the syntax of their arguments."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.state import State
from dap_asp.engine.tree import Node, route
from dap_asp.explanation.entries import Entry, Folds
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.fragments import parse_body
from dap_asp.language.syntax.tokens import without_strings_and_comments
from dap_asp.language.syntax.tree import NOT, Literal
from dap_asp.session.examiner import Examiner
from dap_asp.session.launch import Launch
from dap_asp.values.errors import DebuggerError
from dap_asp.values.places import VIRTUAL
from dap_asp.values.states import Explanation, Reply

_PLACE = re.compile(r"""\s*(?:("[^"]+"|'[^']+'|(?:[A-Za-z]:)?[^\s:,][^:,]*?):)?(\d+)(?:-(\d+)|:(\d+))?(?:[\s,]+|$)""")
_WORD = re.compile(r"""\s*("[^"]+"|'[^']+'|[^\s,]+)[\s,]*""")
PAGE = 50


class Context(NamedTuple):
    launch: Launch
    node: Node
    folds: Folds
    examiner: Examiner

    @property
    def program(self) -> GroundProgram:
        return self.launch.program

    @property
    def state(self) -> State:
        return self.launch.computation.state(self.node)

    @property
    def bindings(self) -> dict[str, str]:
        instance = self.launch.stepper.instance_at(self.node)
        return {} if instance is None else self.program.instance(instance).bindings

    def list_rules(self) -> None:
        """For counts of the applied and the active instances."""
        computation = self.launch.computation
        computation.list_applied(route(computation.tree.root, self.node)[1])
        computation.list_active(self.node)

    def tree(self, entry: Entry) -> Reply:
        return tree_reply(self.folds.open(entry))

    def file(self, name: str | None, line: int = 1) -> SourceFile:
        """By its path or the end of it. Without a name, the file that the arrow is in."""
        source = self.program.source
        name = self.launch.place().path if name is None else unquoted(name)
        if file := source.find_file(name if name.startswith(VIRTUAL) else str(self.launch.options.path(name)), line):
            return file
        ending = "/" + name.replace("\\", "/")
        matching = {file.path: file.name for file in source.files if Path(file.path).as_posix().endswith(ending)}
        if len(matching) != 1 or not (file := source.find_file(min(matching), line)):
            names = ", ".join(matching.values() or dict.fromkeys(file.name for file in source.files))
            raise DebuggerError(
                f"{name} is {'ambiguous' if matching else 'not a file of the program'}. There is {names}."
            )
        return file

    def statements(self, text: str) -> tuple[list[int], str]:
        """Like `rules`, but a line may also have weak constraints."""
        if (found := _PLACE.match(text)) and not found[4]:
            source, file, lines = (
                self.program.source,
                self.file(found[1], int(found[2])),
                (int(found[2]), int(found[3] or found[2])),
            )
            if costs := source.costs_on_lines(file, *lines):
                return [*source.rules_on_lines(file, *lines), *costs], text[found.end() :]
        return self.rules(text)

    def rules(self, text: str) -> tuple[list[int], str]:
        """The rules at `FILE:LINE`, `LINE`, `FILE:LINE:COLUMN`, `FILE:FIRST-LAST` or in `FILE`, and the rest."""
        source = self.program.source
        first = _WORD.match(text)
        if (
            first
            and not _PLACE.fullmatch(first[1])
            and any(file.path.endswith(Path(unquoted(first[1])).name) for file in source.files)
        ):
            file = self.file(first[1])
            return list(source.rules_between(file, 0, len(file.text))), text[first.end() :]
        if not (found := _PLACE.match(text)):
            raise DebuggerError(
                "Name a rule as FILE:LINE, or by its line alone." + (f" `{text}` is neither." if text else "")
            )
        file, line = self.file(found[1], int(found[2])), int(found[2])
        if found[4]:
            rules = [rule for rule in [source.rule_from(file, line, int(found[4]))] if rule is not None]
        else:
            rules = list(source.rules_on_lines(file, line, int(found[3] or line)))
        if not rules:
            raise DebuggerError(f"There is no rule at {file.name}:{found[0].rpartition(':')[2].strip(', ')}.")
        return rules, text[found.end() :]

    def literals(self, text: str) -> tuple[list[str], list[str]]:
        """The true and the false atoms of `a, not b`."""
        true: list[str] = []
        false: list[str] = []
        for part in parse_body(text, self.program.source.dialect) if text.strip() else ():
            if not isinstance(part, Literal) or not part.is_atom:
                raise DebuggerError(f"`{part}` is not an atom. Write truth values as `a, not b`.")
            (false if part.sign == NOT else true).append(str(part.term))
        return true, false


class Command(NamedTuple):
    usage: str
    summary: str
    run: Callable[[Context, str], Reply]
    aliases: tuple[str, ...] = ()
    yields: bool = False  # to an atom of its name, which earlier releases evaluated

    @property
    def name(self) -> str:
        return self.usage.split()[0]


def tree_reply(tree: Explanation) -> Reply:
    return Reply(str(tree) + ("\n`more N` opens the part marked [+N]." if tree.has_folds else ""), tree)


def unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'" else text


def split_at(text: str, word: str) -> tuple[str, str]:
    """The text before and after a keyword outside strings."""
    found = re.search(rf"(?:^|\s){word}(?:\s|$)", without_strings_and_comments(text.replace("%", "_")))
    return (text[: found.start()].strip(), text[found.end() :].strip()) if found else (text.strip(), "")


def filter_of(text: str) -> str:
    return re.sub(r"^\s*if\s", "", text).strip()


def number(text: str, what: str, default: int | None = None) -> int:
    if not text and default is not None:
        return default
    if not re.fullmatch(r"[#+]?[0-9]{1,18}", text):
        raise DebuggerError(f"Give {what} as a number." + (f" `{text}` is none." if text else ""))
    return int(text.lstrip("#+"))


def required(text: str, what: str) -> str:
    if not text:
        raise DebuggerError(f"Name {what}.")
    return text
