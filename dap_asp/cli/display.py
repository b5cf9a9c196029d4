"""What the terminal debugger prints. Users' text is never read as markup."""

import os
import re
import sys

from rich.console import Console
from rich.text import Text

from dap_asp.cli.progress import TerminalMonitor
from dap_asp.debugger import views
from dap_asp.debugger.commands.base import Reply
from dap_asp.debugger.debugger import Debugger
from dap_asp.engine.arrays import Ints
from dap_asp.engine.tree import Node, route
from dap_asp.monitor import Category

_MOST_ATOMS = 20
_MOST_MOVES = 10
_CONTEXT_WIDTH = 60
_STYLES = {"console": "", "stdout": "", "warning": "yellow"}
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class Display(TerminalMonitor):
    def __init__(self) -> None:
        super().__init__()
        is_plain = bool(os.environ.get("NO_COLOR")) or not sys.stdout.isatty()
        self._console = Console(color_system=None if is_plain else "auto", soft_wrap=True, highlight=False)
        self._held: list[Text] | None = None

    def print(self, *parts: str | tuple[str, str]) -> None:
        pairs = [(part, "") if isinstance(part, str) else part for part in parts]
        text = Text.assemble(*((_CONTROL.sub("?", words), style) for words, style in pairs))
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
        for indent, entry, fold in reply.lines:
            style = "yellow" if entry.is_hint else "" if indent else "bold"
            place, mark = f"  {entry.place}" if entry.place else "", f"  [+{fold}]" if fold else ""
            self.print((indent, "dim"), (entry.text, style), (place, "cyan"), (mark, "magenta"))
        for line in reply.text.splitlines()[len(reply.lines) :]:
            self.print((line, "dim" if reply.lines else ""))

    def moves(self, debugger: Debugger, start: Node) -> None:
        """What each move from `start` to the current state changed."""
        left, entered = route(start, debugger.stepper.node)
        if left or len(entered) > _MOST_MOVES:
            self.print(
                (f"At node {debugger.stepper.node.id}, after ", "dim"),
                views.move_label(debugger.program, debugger.stepper.node),
            )
            return
        for node in entered:
            self.print((views.move_label(debugger.program, node), "bold"))
            self._atoms(debugger, "true ", node.delta.true, "green")
            self._atoms(debugger, "false", node.delta.false, "red")

    def _atoms(self, debugger: Debugger, label: str, atoms: Ints, style: str) -> None:
        if len(atoms):
            program = debugger.program
            names = program.sorted_names(atoms if len(atoms) < 10_000 else atoms[:_MOST_ATOMS])[:_MOST_ATOMS]
            more = f" … {len(atoms) - len(names):,} more" if len(atoms) > len(names) else ""
            self.print((f"  {label} ", "dim"), (" ".join(names), style), (more, "dim"))

    def stop(self, debugger: Debugger) -> None:
        stepper, place = debugger.stepper, debugger.place()
        stop, instance = stepper.stop, stepper.arrow
        if stop.breakpoints or stop.reason == "pause" or (stop.text and stop.violated is None):
            label = f"Breakpoint {stop.breakpoints[0]}. " if stop.breakpoints else "Paused. " * (stop.reason == "pause")
            self.print((f"{label}{stop.text}".strip(), "magenta"))
        self.print((f"[{debugger.description()}]", "dim"), (f" {place}" if instance is not None else "", "cyan"))
        if instance is None:
            return
        step = stepper.step_at(stepper.node)
        is_next = step is stepper.proposal
        self._source(debugger, "bold blue" if is_next else "bold red")
        self.print((debugger.headline(), "" if is_next else "red"))
        if not is_next:
            self.print((stepper.why_violated(instance), "red"))
        elif step and not debugger.program.table.is_plain[instance]:
            self._atoms(debugger, "with true ", step.delta.true, "green")
            self._atoms(debugger, "with false", step.delta.false, "red")

    def _source(self, debugger: Debugger, style: str) -> None:
        place = debugger.place()
        file = next(file for file in debugger.program.source.files if file.path == place.path)
        start, end = file.offset(place.line, place.column), file.offset(place.end_line, place.end_column)
        for line in range(place.line, place.end_line + 1):
            first, last = file.line_span(line)
            low, high = max(start, first), min(end, last)
            before, after = (
                file.text[max(first, low - _CONTEXT_WIDTH) : low],
                file.text[high : min(last, high + _CONTEXT_WIDTH)],
            )
            gutter = f"{'→' if line == place.line else ' '} {line:4} │ "
            self.print((gutter, "dim"), (before, "dim"), (file.text[low:high], style), (after, "dim"))
