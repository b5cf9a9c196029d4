"""What the terminal debugger prints. Users' text is never read as markup."""

import os
import re
import sys

from rich.console import Console
from rich.text import Text

from dap_asp.cli.progress import TerminalMonitor, line_width
from dap_asp.runtime.monitor import Category
from dap_asp.values.states import Atoms, Move, Reply, Stop, StopView
from dap_asp.values.words import printable, wrapped

_STYLES = {"console": "", "stdout": "", "warning": "yellow"}
_FIRST_COLUMN = re.compile(r"  .{28}  (?=\S)")  # as in `help`


class Display(TerminalMonitor):
    def __init__(self) -> None:
        super().__init__()
        is_plain = bool(os.environ.get("NO_COLOR")) or not sys.stdout.isatty()
        self._console = Console(color_system=None if is_plain else "auto", soft_wrap=True, highlight=False)
        self._held: list[Text] | None = None

    def print(self, *parts: str | tuple[str, str]) -> None:
        pairs = [(part, "") if isinstance(part, str) else part for part in parts]
        text = Text.assemble(*((printable(words), style) for words, style in pairs))
        self.hide_progress()
        self._console.print(text)

    def paragraph(self, text: str, style: str = "", label: str = "") -> None:
        """Wrapped between atoms, with further lines below the first one's text, or below its second column."""
        for line in text.split("\n"):
            start = found[0] if not label and (found := _FIRST_COLUMN.match(line)) else ""
            rest = line[len(start) :].lstrip()
            if start or label:
                indent = " " * len(start or label)
            else:
                start = line[: len(line) - len(rest)]
                indent = f"{start}  "
            first, *others = wrapped(rest, max(line_width() - len(indent), 20))
            self.print((label, "dim"), (start + first, style))
            for other in others:
                self.print(indent, (other, style))

    def output(self, text: str, category: Category = "console") -> None:
        if self._held is None or category == "stdout":
            self.paragraph(text, _STYLES[category])
        else:
            self._held.append(Text(text, _STYLES[category]))

    def hold(self) -> None:
        """Warnings about a move read better after the move."""
        self._held = []

    def release(self) -> None:
        held, self._held = self._held or [], None
        for text in held:
            self.paragraph(text.plain, str(text.style))

    def error(self, text: str) -> None:
        self.paragraph(text, "red")

    def reply(self, reply: Reply) -> None:
        for line in reply.tree.lines(line_width()) if reply.tree else ():
            style = "yellow" if line.entry.is_hint else "bold" if line.entry is reply.tree else ""
            self.print((line.indent, "dim"), (line.text, style), (line.place, "cyan"), (line.mark, "magenta"))
        if rest := reply.text.removeprefix(str(reply.tree or "")).lstrip("\n"):
            self.paragraph(rest, "dim" if reply.tree else "")

    def moves(self, moves: list[Move] | None, stop_view: StopView) -> None:
        if moves is None:
            self.print((f"At node {stop_view.node}, {'after ' if stop_view.node else ''}", "dim"), stop_view.label)
        for move in moves or ():
            self.paragraph(move.label, "bold")
            self._atoms("true ", move.true, "green")
            self._atoms("false", move.false, "red")

    def _atoms(self, label: str, atoms: Atoms, style: str) -> None:
        if atoms.total:
            more = f" … {atoms.total - len(atoms.first):,} more" if atoms.total > len(atoms.first) else ""
            self.paragraph(" ".join(atoms.first) + more, style, f"  {label} ")

    def stop(self, stop: Stop, stop_view: StopView) -> None:
        if stop.breakpoints or stop.reason == "pause" or (stop.text and stop.violated is None):
            label = "Paused. " if stop.reason == "pause" else ""
            if stop.breakpoints:
                label = f"Breakpoint {stop.breakpoints[0]}. "
            self.print((f"{label}{stop.text}".strip(), "magenta"))
        self.print((f"[{stop.description}]", "dim"), (f" {stop_view.place}" if stop_view.source else "", "cyan"))
        for line in stop_view.source:
            gutter = f"{'→' if line is stop_view.source[0] else ' '} {line.number:4} │ "
            style = "bold red" if stop_view.why_violated else "bold blue"
            self.print((gutter, "dim"), (line.before, "dim"), (line.rule, style), (line.after, "dim"))
        if stop_view.source:
            self.paragraph(stop_view.headline, "red" if stop_view.why_violated else "")
        if stop_view.why_violated:
            self.paragraph(stop_view.why_violated, "red")
        if stop_view.choice:
            self._atoms("with true ", stop_view.choice.true, "green")
            self._atoms("with false", stop_view.choice.false, "red")
