"""What the docs show is what the product prints. `UPDATE_DOCS=1` rewrites it."""

import doctest
import json
import os
import re
import shlex
import subprocess
import sys
from collections import Counter

import pytest

from dap_asp.dap.arguments import ARGUMENTS, Launch
from dap_asp.dap.requests import HANDLERS
from tests.conftest import EXAMPLES

ROOT = EXAMPLES.parent
TRANSCRIPT = re.compile(r"(?<=```console\n)\$ dap-asp (.*?)\n(.*?)(?=```)", re.DOTALL)


def replay(found):
    """What is printed before the first command is left out."""
    typed = "".join(re.findall(r"^\(asp\) (.*\n)", found[2], re.MULTILINE))
    command = [sys.executable, "-m", "dap_asp", *shlex.split(found[1])]
    output = subprocess.run(command, input=typed, capture_output=True, encoding="utf-8", cwd=ROOT).stdout
    if os.name == "nt":  # The docs show commands as a POSIX shell quotes them.
        output = re.sub(r"(?m)^  dap-asp debug .*", lambda command: command[0].replace('"', "'"), output)
    return f"$ dap-asp {found[1]}\n{output[max(output.find('(asp) '), 0) :]}"


@pytest.mark.parametrize("name", ["README.md", "docs/guide.md", "docs/reference.md"])
def test_transcripts(name):
    text = (ROOT / name).read_text(encoding="utf-8")
    replayed, count = TRANSCRIPT.subn(replay, text)
    if os.environ.get("UPDATE_DOCS"):
        (ROOT / name).write_text(text := replayed, encoding="utf-8")
    assert count and text == replayed


def test_no_sentence_stands_twice():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    prose = " ".join(re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8")) for page in pages)
    sentences = Counter(" ".join(one.split()) for one in re.split(r"(?<=[.:])\s|\|", prose))
    assert [one for one, count in sentences.items() if count > 1 and len(one.split()) >= 9] == []


def test_the_api_example(monkeypatch):
    monkeypatch.chdir(ROOT)
    results = doctest.testfile("docs/api.md", module_relative=False)
    assert results.attempted and not results.failed


def test_launch_arguments_and_requests_are_the_same_everywhere():
    manifest = json.loads((ROOT / "vscode-extension/package.json").read_text(encoding="utf-8"))
    schema = manifest["contributes"]["debuggers"][0]["configurationAttributes"]["launch"]["properties"]
    assert {*schema, "noDebug"} == set(Launch.__annotations__)
    assert set(HANDLERS) <= set(ARGUMENTS)
    assert set(ARGUMENTS) - set(HANDLERS) == {"initialize", "threads", "pause", "cancel", "disconnect", "terminate"}
    reference = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    names = [*Launch.__annotations__, *(name for name in HANDLERS if name.startswith("asp/"))]
    assert [name for name in names if f"`{name}`" not in reference] == []
