import sys
import threading
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from dap_asp.runtime.monitor import Monitor
from dap_asp.runtime.tasks import Task
from dap_asp.session.debugger.debugger import Debugger
from dap_asp.values.options import Options
from tests.client import Client

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

EXAMPLES = Path(__file__).parent.parent / "examples"
MAZE = [EXAMPLES / "maze" / name for name in ("grid.lp", "walls.lp", "paths.lp", "style.lp")]


class Transcript(Monitor):
    def __init__(self):
        super().__init__()
        self.text = ""

    def output(self, text, category="console"):
        self.text += text + "\n"


class InProcess(Debugger):
    """What the public class drives in its worker, here where tests can look inside."""

    def __getattr__(self, name):
        parts = self.moves, self.views, self.panes, self.positions, self.questions, self.runs, self._workspace
        owners = (part for part in parts if hasattr(type(part), name) or name in vars(part))
        return getattr(next(owners, None), name)

    def command(self, line):
        return self.questions.command(line).text

    def run(self):
        stop = self.moves.run()
        return self.current_stop() if stop.reason == "end" else stop


def open_debugger(*files, enters=True, **options):
    debugger = InProcess(Transcript())
    debugger.open(Options(files, **{"cwd": Path(files[0]).parent, **options}))
    if enters:
        debugger.enter()
    return debugger


def squeeze(text):
    return "".join(text.split())


def assert_mentions(text, *parts):
    for part in parts:
        assert squeeze(part) in squeeze(str(text)), f"{part!r} is missing from:\n{text}"


@pytest.fixture(autouse=True)
def no_task_is_left_running():
    """A grounding that goes on eats memory, and crashes the process as it exits."""
    yield
    for thread in threading.enumerate():
        if thread.name == Task.THREAD_NAME:
            thread.join(30)
            assert not thread.is_alive()


@pytest.fixture(autouse=True)
def scripts_leave_no_traces(monkeypatch):
    """They change the working directory and the import path of the process that runs them."""
    monkeypatch.chdir(Path.cwd())
    monkeypatch.setattr(sys, "path", list(sys.path))


@pytest.fixture
def write(tmp_path):
    def write(text, name="program.lp"):
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return write


@pytest.fixture
def debug(write):
    """Opens a debugger on a program's text, or on files."""
    opened = []

    def debug(program, **options):
        opened.append(open_debugger(*([write(program)] if isinstance(program, str | bytes) else program), **options))
        return opened[-1]

    yield debug
    for debugger in opened:
        debugger.close()


@pytest.fixture
async def client():
    async with Client() as client:
        yield client
