"""What the request handlers share: the debugger, the job at work, and the handles of the current stop."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count
from typing import Any, TypeVar

from dap_asp.dap import messages
from dap_asp.dap.arguments import Source
from dap_asp.dap.client import Client, reference_of
from dap_asp.dap.messages import THREAD, Body
from dap_asp.dap.progress import ProgressIndicator
from dap_asp.dap.schedule import Job, Phase, Schedule
from dap_asp.runtime.monitor import Category, Monitor
from dap_asp.session.worker import Worker
from dap_asp.values.errors import DebuggerError, Interrupted, Lost, SourceError
from dap_asp.values.places import Problem
from dap_asp.values.states import Explanation, Folder, Stop
from dap_asp.values.words import printable, without_links

Handler = TypeVar("Handler", bound=Callable[..., Body | Stop | None])
Children = Folder | Explanation | Sequence[str]
HANDLERS: dict[str, Callable[[Server, Any], Body | Stop | None]] = {}

_QUIET_SECONDS = 0.4
_UPDATE_SECONDS = 0.25
_STRANDED_SECONDS = 2
_UNNOTICED_SECONDS = 3
_CATEGORIES = {"console": "stdout", "warning": "console", "stdout": "stdout"}  # editors tint "console" as a warning
_SILENT = ("evaluate", "variables", "scopes", "stackTrace", "completions", "dataBreakpointInfo")
_IMPLY_CONTINUING = ("next", "stepIn", "stepBack", "reverseContinue", "restartFrame", "goto")
_PROCEED, _RECOVER = "proceed after yielding", "recover from a death"


def request(*commands: str) -> Callable[[Handler], Handler]:
    """A handler returns the body of its response, or the stop that is to follow it."""

    def register(handler: Handler) -> Handler:
        HANDLERS.update(dict.fromkeys(commands, handler))
        return handler

    return register


def page(arguments: Mapping[str, Any], start: str = "start", size: str = "count") -> slice:
    """A count of zero asks for everything."""
    first = arguments.get(start, 0)
    return slice(first, first + arguments[size] if arguments.get(size) else None)


class Server(Monitor):
    def __init__(self, post: Callable[[bytes], None], worker: Worker) -> None:
        """`post` is called from any thread."""
        super().__init__()
        self.client, self.schedule, self.debugger = Client(), Schedule(self.interrupt), worker.debugger
        self.is_launched = self.is_configured = False
        self.start: Callable[[], Stop] | None = None  # what is left to do once the client is configured
        self.indicator = ProgressIndicator(post)
        self._post, self._worker = post, worker
        self._job = Job(0, "")
        self._is_stopped = False  # as the client sees it
        self._started, self._reported = 0.0, 0.0  # the job's start, and its last progress report
        self._children: dict[int, Children] = {}
        self._references = count(1)
        worker.monitor = self
        worker.on_death = lambda: self.schedule.add(Job(0, _RECOVER, is_answered=True))

    # Serving

    def serve(self) -> None:
        handlers = {
            **HANDLERS,
            _PROCEED: lambda *_: self.debugger.moves.proceed(),
            _RECOVER: lambda *_: self._recover(),
        }
        while (job := self.schedule.take()).command != "disconnect":
            self._job, self._started, self._reported = job, time.monotonic(), 0.0
            try:
                outcome = handlers[job.command](self, job.arguments)
                if isinstance(outcome, Stop) and job.command not in _IMPLY_CONTINUING:
                    # VS Code shows the oldest stop until it has continued. Without the response in between, it
                    # would handle the two events in the wrong order.
                    self._continue()
                self.respond(None if isinstance(outcome, Stop) else outcome)
                if isinstance(outcome, Stop):
                    self._announce(outcome)
            except DebuggerError as error:
                self._fail(error)
            except Exception as error:
                self._fail(DebuggerError(f"dap-asp has a bug: {type(error).__name__}: {error}."))
            self._end_progress()

    def _end_progress(self) -> None:
        if ending := self.indicator.end():
            self._post(ending)
        self._reported = 0.0

    def respond(self, body: Body | None) -> None:
        """Handlers call it themselves if something has to follow the response."""
        if not self._job.is_answered:
            self._job.is_answered = True
            self._post(messages.response(self._job.seq, self._job.command, body))

    def respond_and_run(self, body: Body | None) -> None:
        """For the requests after which a client takes it for granted that the debugger runs."""
        if not self.is_launched:
            raise DebuggerError("No program is being debugged.")
        self.respond(body)
        self._is_stopped = False

    def _announce(self, stop: Stop) -> None:
        if stop.reason == "pause" and self.schedule.go_on_later(Job(self._job.seq, _PROCEED, is_answered=True)):
            return
        if stop.reason == "end":
            self.finish(self.debugger.views.has_succeeded())
            return
        self._is_stopped = True
        self._children.clear()
        if stop.reason == "data breakpoint":
            self.output(stop.text)
        body: Body = {
            "reason": stop.reason,
            "description": stop.description,
            "threadId": THREAD,
            "allThreadsStopped": True,
        }
        if stop.text:
            body["text"] = stop.text
        if stop.breakpoints:
            body["hitBreakpointIds"] = stop.breakpoints
        self.emit("stopped", body)

    def finish(self, has_answer_set: bool) -> None:
        self.emit("exited", {"exitCode": 0 if has_answer_set else 1})
        self.emit("terminated")

    def _fail(self, error: DebuggerError) -> None:
        job, was_answered = self._job, self._job.is_answered
        self._end_progress()  # after a failed launch the client no longer listens
        if isinstance(error, SourceError) or job.command == "launch":
            self.report(error)
        job.is_answered = True
        if was_answered:
            self.output(str(error), "warning")
        elif job.phase is Phase.CANCELLED and isinstance(error, Interrupted):
            self._post(messages.cancelled(job.seq, job.command))
        else:
            is_shown = job.command not in _SILENT and "/" not in job.command
            # A dialog would hide the error's place, and has no button for a setting.
            if is_shown and (isinstance(error, SourceError) or error.settings):
                is_shown = False
                self.printed(f"{error}\n", is_error=True)
            self._post(messages.refusal(job.seq, job.command, str(error), is_shown))
        if isinstance(error, Lost) or (was_answered and not self.is_launched):
            self.is_launched = False
            self.emit("terminated")
        elif self.is_launched and not self._is_stopped and not self.start and job.command != _RECOVER:
            self.schedule.add(Job(0, _RECOVER, is_answered=True))  # the client still waits for a stop

    def _recover(self) -> Stop | None:
        if death := self._worker.unreported_death():
            self.output(f"{death}\nThe computation is being restored." if self.is_launched else str(death), "warning")
        if not self.is_launched or self.start or (self._is_stopped and not death):
            return None
        return self.debugger.moves.stay("entry" if self._is_stopped else "pause")

    # As the debugger's monitor

    def output(self, text: str, category: Category = "console") -> None:
        self._post(messages.output(f"{printable(text)}\n", _CATEGORIES[category]))

    def printed(self, text: str, is_error: bool) -> None:
        self._post(messages.output(printable(text), "stderr" if is_error else "stdout"))

    def running(self) -> None:
        self._continue()
        self.schedule.start_running()

    def _continue(self) -> None:
        if self._is_stopped:
            self._is_stopped = False
            self.emit("continued", {"threadId": THREAD, "allThreadsContinued": True})

    def progress(self, message: str) -> None:
        now = time.monotonic()
        for job in self.schedule.take_stranded() if now - self._started > _STRANDED_SECONDS else ():
            self._post(messages.not_stopped(job.seq, job.command))
        if not self.client.shows_progress:
            if now - self._started > _UNNOTICED_SECONDS and not self._reported:
                self._reported = now
                self.output(f"{message}…")
        elif now - self._started > _QUIET_SECONDS and now - self._reported > _UPDATE_SECONDS:
            self.indicator.show(str(self._job.seq), without_links(message))
            self._reported = now

    # For handlers

    def emit(self, name: str, body: Body | None = None) -> None:
        self._post(messages.event(name, body))

    def path_of(self, source: Source) -> str:
        """A client may name a text that is in no file by its reference alone."""
        if "path" in source:
            return self.client.path(source["path"])
        for path in self.debugger.positions.virtual_texts():
            if reference_of(path) == source.get("sourceReference"):
                return path
        raise DebuggerError("The argument `source` has neither a `path` nor a known `sourceReference`.")

    def invalidate_variables(self) -> None:
        if self.client.takes_invalidated:
            self.emit("invalidated", {"areas": ["variables"], "threadId": THREAD})

    def publish(self, problems: Iterable[Problem]) -> None:
        """Tells the editor that the files have been read, with these warnings."""
        self.emit("asp/diagnostics", {"diagnostics": list(map(self._diagnostic, problems))})

    def report(self, error: DebuggerError) -> None:
        """Tells the editor why the files could not be read, and which launch arguments may help."""
        problems = error.problems if isinstance(error, SourceError) else []
        body: Body = {"diagnostics": list(map(self._diagnostic, problems)), "command": self._job.command}
        body["message"] = problems[0].message if problems else str(error)
        body["settings"] = [setting._asdict() for setting in error.settings]
        self.emit("asp/error", body)

    def _diagnostic(self, problem: Problem) -> Body:
        return {**self.client.flat_location(problem.place), "message": problem.message, "severity": problem.severity}

    def reference(self, children: Children) -> int:
        self._children[number := next(self._references)] = children
        return number

    def children(self, reference: int) -> Children:
        if reference not in self._children:
            raise DebuggerError(f"The variables reference {reference} is unknown, or belongs to an earlier stop.")
        return self._children[reference]
