"""What the request handlers share: the debugger, the client's conventions, and the handles of the current stop."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from dap_asp.dap import messages
from dap_asp.dap.messages import THREAD, Body
from dap_asp.debugger.debugger import Debugger
from dap_asp.debugger.stepper import Stepper
from dap_asp.engine.tree import Node
from dap_asp.errors import DebuggerError
from dap_asp.explain.entries import Entry
from dap_asp.monitor import Monitor
from dap_asp.source.files import Place, Problem

Handler = TypeVar("Handler", bound=Callable[..., Body | None])
Children = Callable[[slice], list[Body]]
HANDLERS: dict[str, Callable[[Server, Any], Body | None]] = {}


def request(*commands: str) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        HANDLERS.update(dict.fromkeys(commands, handler))
        return handler

    return register


def page(arguments: Mapping[str, Any], start: str = "start", size: str = "count") -> slice:
    """A count of zero asks for everything."""
    first = arguments.get(start, 0)
    return slice(first, first + arguments[size] if arguments.get(size) else None)


class Client(NamedTuple):
    first_line: int = 1
    first_column: int = 1
    uses_uris: bool = False
    shows_progress: bool = False

    @staticmethod
    def of(arguments: Mapping[str, Any]) -> Client:
        firsts = (int(arguments.get(name, True)) for name in ("linesStartAt1", "columnsStartAt1"))
        return Client(
            next(firsts),
            next(firsts),
            arguments.get("pathFormat") == "uri",
            arguments.get("supportsProgressReporting", False),
        )

    def path(self, name: str) -> str:
        if not name.startswith("file:"):
            return name
        from urllib.parse import urlsplit
        from urllib.request import url2pathname

        parts = urlsplit(name)
        return url2pathname((f"//{parts.netloc}" if parts.netloc not in ("", "localhost") else "") + parts.path)

    def line(self, line: int) -> int:
        return line + 1 - self.first_line

    def column(self, column: int | None) -> int | None:
        return None if column is None else column + 1 - self.first_column

    def name_of(self, path: str) -> str:
        return Path(path).as_uri() if self.uses_uris else path

    def range_of(self, place: Place) -> Body:
        lines, columns = self.first_line - 1, self.first_column - 1
        return {
            "line": place.line + lines,
            "column": place.column + columns,
            "endLine": place.end_line + lines,
            "endColumn": place.end_column + columns,
        }

    def location(self, place: Place) -> Body:
        """As DAP's own messages have it. Given an end, editors would select the rule."""
        source, span = {"name": Path(place.path).name, "path": self.name_of(place.path)}, self.range_of(place)
        return {"source": source, "line": span["line"], "column": span["column"]}

    def flat_location(self, place: Place | None) -> Body:
        """As the asp/* requests have it."""
        return {"path": self.name_of(place.path), **self.range_of(place)} if place else {}


class Server:
    def __init__(self, monitor: Monitor, post: Callable[[bytes], None], respond: Callable[[Body | None], None]) -> None:
        self.monitor, self.client = monitor, Client()
        self.respond = respond  # for requests that are answered before their work is done
        self.launched: Debugger | None = None
        self.start: Callable[[], None] | None = None  # what is left to do once the client is configured
        self.is_configured = False
        self.entries: dict[int, Entry] = {}  # explanations are snapshots, and outlive a stop
        self._post = post
        self._children: dict[int, Children] = {}
        self._references = count(1)
        self._announced: tuple[Stepper, int] | None = None

    @property
    def debugger(self) -> Debugger:
        if self.launched is None:
            raise DebuggerError("No program is being debugged.")
        return self.launched

    def adopt(self, debugger: Debugger, announce_stop: bool) -> None:
        self.launched = debugger
        self._announced = None if announce_stop else (debugger.stepper, debugger.stepper.stop_count)

    def emit(self, name: str, body: Body | None = None) -> None:
        self._post(messages.event(name, body))

    def publish(self, problems: Iterable[Problem]) -> None:
        """Errors and warnings with their places, for an editor's list of problems."""
        found = [
            {**self.client.flat_location(one.place), "message": one.message, "severity": one.severity}
            for one in problems
        ]
        self.emit("asp/diagnostics", {"diagnostics": found})

    def stop_again(self) -> None:
        """A move that was accepted has failed. The client still waits for a stop."""
        if self.launched is None:
            self.emit("terminated")
        else:
            self.launched.stepper.goto(self.launched.stepper.node, "pause")
            self.announce_stop()

    def announce_stop(self) -> None:
        if (debugger := self.launched) is None or self._announced == (
            now := (debugger.stepper, debugger.stepper.stop_count)
        ):
            return
        self._announced, stop = now, debugger.stepper.stop
        self._children.clear()
        debugger.report_edits()
        body: Body = {
            "reason": stop.reason,
            "description": debugger.description(),
            "threadId": THREAD,
            "allThreadsStopped": True,
        }
        if stop.text:
            body["text"] = stop.text
        if stop.breakpoints:
            body["hitBreakpointIds"] = stop.breakpoints
        self.emit("stopped", body)

    def frame(self, arguments: Mapping[str, Any]) -> Node:
        """A frame's id is its node's number plus one."""
        path = self.debugger.stepper.path
        if (number := arguments.get("frameId")) is None:
            return path[-1]
        nodes = self.debugger.computation.tree.nodes
        if not 0 < number <= len(nodes):
            raise DebuggerError(f"There is no frame with the id {number}.")
        return nodes[int(number) - 1]

    def reference(self, children: Children) -> int:
        self._children[number := next(self._references)] = children
        return number

    def children(self, reference: int) -> Children:
        if reference not in self._children:
            raise DebuggerError(f"The variables reference {reference} is unknown, or belongs to an earlier stop.")
        return self._children[reference]
