"""Recording changes nothing that an application does, and no application outlives the process that started it."""

import ast
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import dap_asp.recorder
from tests import oracle
from tests.recorder.test_applications import END, START, run

posix_only = pytest.mark.skipif(os.name == "nt", reason="Windows has no such signals or limits")
PLANNER = "#include <incmode>.\nat(0).\n#program step(t).\nat(t).\n#program check(t).\n:- query(t), t < 3."
DEFAULT = "import sys, clingo\nclass A(clingo.Application): pass\na = A()\n"
UNCHANGED = {
    "an included planner": DEFAULT + "print(clingo.clingo_main(a, ['top.lp', '-V0']), type(a) is A)",
    "clingo's own search": DEFAULT + "sys.exit(clingo.clingo_main(a, ['choice.lp', '-V0', '0']))",
    "a backend without a solver": "import clingo\nclass A(clingo.Application):\n    def main(self, c, files):\n"
    "        with c.backend() as b: b.add_rule([b.add_atom(clingo.Function('a'))])\n"
    "        c.ground(); c.solve()\nclingo.clingo_main(A(), ['--mode=gringo'])",
    "a number as an atom": START + "with c.backend() as b:\n    try: b.add_atom(clingo.Number(1))\n"
    "    except RuntimeError as error: print(error)",
    "an undefined function": START + "import clingo.script; clingo.script.enable_python(); c.add('p(@f()).')" + END,
    "a module as the context": START + "c.add('p(@f()).')\ntry: c.ground(context=sys)\nexcept Exception as e: print(e)",
    "an iterator of assumptions": START + "try: c.solve(iter([]))\nexcept TypeError as error: print(error)",
    "its own hook for errors": "import sys\nsys.excepthook = lambda kind, *_: print(kind)\n1 / 0",
    "its module": "import sys\nprint(sorted(globals()), __name__, __file__, sys.argv, sys.path)",
    "an exit at once": START + "import os; print(c.solve(), flush=True); os._exit(4)",
}
FAMILY = """
import os, subprocess, sys, time
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(100)"], start_new_session={})
with open("pids.part", "w") as stream:
    print(os.getpid(), child.pid, file=stream)
os.replace("pids.part", "pids")
"""
WAITING = FAMILY.format(True) + "time.sleep(1000)"


@pytest.mark.parametrize("way", UNCHANGED)
def test_recording_changes_nothing(write, tmp_path, way):
    write('#include "planner.lp".', "top.lp"), write(PLANNER, "planner.lp")
    write("{ a; b; c }. d :- a. d :- not b. e :- d, c.", "choice.lp")
    script = write(UNCHANGED[way], "app.py")
    plain = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    recorded = run("record", "-o", "run.json", script, cwd=tmp_path)
    assert (recorded.returncode, recorded.stdout, recorded.stderr) == (plain.returncode, plain.stdout, plain.stderr)
    assert (tmp_path / "run.json").exists()


@posix_only
def test_a_recording_that_cannot_be_written_is_an_error(write, tmp_path):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))\n"
    done = run("record", "-o", "run.json", write(START + limit + "c.add('a.')" + END, "app.py"), cwd=tmp_path)
    assert done.returncode == 2
    assert f"The recording cannot be written to {tmp_path / 'run.json'}: File too large." in done.stderr
    assert os.listdir(tmp_path) == ["app.py"]


def test_an_old_recording_is_not_taken_for_a_new_one(write, tmp_path):
    assert run("record", "-o", "run.json", write(START + END, "app.py"), cwd=tmp_path).returncode == 0
    done = run("record", "-o", "run.json", write("import atexit; atexit._clear()", "app.py"), cwd=tmp_path)
    assert (done.returncode, done.stderr.strip()) == (2, "No recording was written to run.json.")


def until(condition):
    """The limit on each test's time ends it if the condition never holds."""
    while not condition():
        time.sleep(0.02)


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def heed_signals():
    """Under `nohup`, or in a background job, the tests would pass on to the command that these are ignored."""
    for number in (signal.SIGHUP, signal.SIGINT):
        signal.signal(number, signal.SIG_DFL)


@pytest.fixture
def started(write, tmp_path):
    """Starts a command on an application that has a child. Returns the command's process, and those two."""
    processes = []

    def started(*words, script=WAITING):
        write(script, "app.py")
        command = subprocess.Popen(
            [sys.executable, "-m", "dap_asp", *words],
            cwd=tmp_path,
            start_new_session=True,
            preexec_fn=heed_signals if os.name == "posix" else None,
        )
        processes.append(psutil.Process(command.pid))
        until((tmp_path / "pids").exists)
        family = [psutil.Process(int(pid)) for pid in (tmp_path / "pids").read_text().split()]
        processes.extend(family)
        return command, family

    yield started
    for process in processes:
        if not has_ended(process):
            process.kill()


def assert_all_end(family):
    """Each would sleep for far longer."""
    for _ in range(1500):
        if all(map(has_ended, family)):
            return
        time.sleep(0.02)
    pytest.fail("A process of the application runs on.")


@pytest.mark.parametrize("words", [("check", "--allow-scripts"), ("record", "-o", "run.json")], ids=["check", "record"])
def test_an_application_ends_when_the_command_is_killed(started, words):
    command, family = started(*words, "app.py")
    command.kill(), command.wait()
    assert_all_end(family)


def test_an_application_ends_when_the_worker_is_killed(started):
    command, family = started("check", "--allow-scripts", "app.py")
    family[0].parent().kill()
    assert_all_end(family)
    assert command.wait() == 2


def test_what_an_application_leaves_behind_ends_with_it(application, tmp_path):
    debugger = application(FAMILY.format(False) + START + "c.add('a.')" + END)
    assert oracle.finish(debugger).true == ["a"]
    child = int((tmp_path / "pids").read_text().split()[1])
    assert_all_end([process for process in psutil.process_iter() if process.pid == child])


@posix_only
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGINT"])
def test_record_passes_signals_on(started, tmp_path, name):
    handler = f"import signal, sys\nsignal.signal(signal.{name}, lambda *_: sys.exit(9))\n"
    script = handler + START + "c.solve()" + FAMILY.format(False) + "time.sleep(1000)"
    command, family = started("record", "-o", "run.json", "app.py", script=script)
    command.send_signal(getattr(signal, name))
    assert command.wait() == 9
    assert (tmp_path / "run.json").exists()
    assert_all_end(family[:1] if name == "SIGINT" else family)


def test_the_recorder_has_the_syntax_of_python_3_9():
    for path in Path(dap_asp.recorder.__file__).parent.glob("*.py"):
        ast.parse(path.read_text(encoding="utf-8"), feature_version=(3, 9))


@pytest.mark.skipif(not shutil.which(os.environ.get("OLDEST_PYTHON", "")), reason="OLDEST_PYTHON is not set")
def test_an_application_on_the_oldest_python(debug, write, tmp_path):
    application, python = Path(__file__).parent / "random_application.py", os.environ["OLDEST_PYTHON"]
    done = run("record", "-o", "run.json", "--python", python, application, *range(20), cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "does not understand" not in (tmp_path / "run.json").read_text()
    assert "replay" not in debug([tmp_path / "run.json"]).monitor.text
