"""What the terminal debugger prints. Users' text is never read as markup."""

import os
import sys

from rich.console import Console
from rich.text import Text

from dap_asp.cli.progress import TerminalMonitor
from dap_asp.monitor import Category
from dap_asp.values import Atoms, Move, Reply, Standing, Stop
from dap_asp.words import printable

_STYLES = {"console": "", "stdout": "", "warning": "yellow"}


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

    def output(self, text: str, category: Category = "console") -> None:
        if self._held is None or category == "stdout":
            self.print((text, _STYLES[category]))
        else:
            self._held.append(Text(text, _STYLES[category]))

    def hold(self) -> None:
        """Warnings about a move read better after the move."""
        self._held = []

    def release(self) -> None:
        held, self._held = self._held or [], None
        for text in held:
            self.print((text.plain, str(text.style)))

    def error(self, text: str) -> None:
        self.print((text, "red"))

    def reply(self, reply: Reply) -> None:
        lines = list(reply.tree.lines()) if reply.tree else []
        for indent, entry in lines:
            style = "yellow" if entry.is_hint else "" if indent else "bold"
            place, mark = f"  {entry.place}" if entry.place else "", f"  [+{entry.fold}]" if entry.fold else ""
            self.print((indent, "dim"), (entry.text, style), (place, "cyan"), (mark, "magenta"))
        for line in reply.text.split("\n")[len(lines) :] if reply.text else ():
            self.print((line, "dim" if lines else ""))

    def moves(self, moves: list[Move] | None, standing: Standing) -> None:
        if moves is None:
            self.print((f"At node {standing.node}, after ", "dim"), standing.label)
        for move in moves or ():
            self.print((move.label, "bold"))
            self._atoms("true ", move.true, "green")
            self._atoms("false", move.false, "red")

    def _atoms(self, label: str, atoms: Atoms, style: str) -> None:
        if atoms.total:
            more = f" … {atoms.total - len(atoms.first):,} more" if atoms.total > len(atoms.first) else ""
            self.print((f"  {label} ", "dim"), (" ".join(atoms.first), style), (more, "dim"))

    def stop(self, stop: Stop, standing: Standing) -> None:
        if stop.breakpoints or stop.reason == "pause" or (stop.text and stop.violated is None):
            label = f"Breakpoint {stop.breakpoints[0]}. " if stop.breakpoints else "Paused. " * (stop.reason == "pause")
            self.print((f"{label}{stop.text}".strip(), "magenta"))
        self.print((f"[{stop.description}]", "dim"), (f" {standing.place}" if standing.source else "", "cyan"))
        for line in standing.source:
            gutter = f"{'→' if line is standing.source[0] else ' '} {line.number:4} │ "
            style = "bold red" if standing.why_violated else "bold blue"
            self.print((gutter, "dim"), (line.before, "dim"), (line.rule, style), (line.after, "dim"))
        if standing.source:
            self.print((standing.headline, "red" if standing.why_violated else ""))
        if standing.why_violated:
            self.print((standing.why_violated, "red"))
        if standing.choice:
            self._atoms("with true ", standing.choice.true, "green")
            self._atoms("with false", standing.choice.false, "red")
