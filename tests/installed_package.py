"""The package, installed outside the checkout. It downloads its dependencies, so `make test-package` runs it apart."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.conftest import EXAMPLES

ROOT = EXAMPLES.parent
LAUNCH = b'{"seq":1,"type":"request","command":"launch","arguments":{"program":"program.lp"}}'


@pytest.mark.parametrize("origin", ["wheel", "clone"])
def test_it_runs_when_installed(origin, tmp_path, write):
    def run(*command):
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, cwd=tmp_path).stdout

    run(sys.executable, "-m", "venv", "env")
    scripts = Path(tmp_path, "env", "Scripts" if os.name == "nt" else "bin")
    if origin == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--outdir", "dist", ROOT)
    package = next((tmp_path / "dist").glob("*.whl")) if origin == "wheel" else ROOT
    run(scripts / "python", "-m", "pip", "install", "--quiet", package)
    write("a. b :- a.")
    assert run(scripts / "dap-asp", "check", "program.lp") == "Answer set:\na b\n"
    write("a. :- a.", "broken.lp")
    broken = subprocess.run([scripts / "dap-asp", "check", "broken.lp"], capture_output=True, text=True, cwd=tmp_path)
    assert broken.returncode == 1 and "%)" in broken.stdout  # The ranking's weights are installed too.
    with subprocess.Popen(
        [scripts / "dap-asp", "serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=tmp_path
    ) as adapter:
        adapter.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(LAUNCH), LAUNCH))
        adapter.stdin.flush()
        assert b'"success":true' in next(line for line in adapter.stdout if b'"request_seq":1' in line)
