import json
import subprocess
import sys

from dap_asp.cli import lint
from dap_asp.cli.flags import parse


def run(capsys, *words):
    status = lint.run(parse(["lint", *map(str, words)]))
    return status, capsys.readouterr().out


def test_the_exit_status_is_that_of_the_gravest_finding(write, capsys):
    texts = ["a.", "e(1,2). a :- e(X,_).", "p(2..1).", "p(2..1). q(X)."]
    assert [run(capsys, write(text))[0] for text in texts] == [0, 0, 1, 2]


def test_json_has_places_and_fixes(write, capsys):
    path = write('a("😀"). p(2..1).')
    (finding,) = json.loads(run(capsys, path, "--json")[1])["findings"]
    place = {"path": str(path), "line": 1, "column": 12, "endLine": 1, "endColumn": 16}
    assert finding.items() >= {"code": "empty-interval", "severity": "warning", **place}.items()
    assert [edit["text"] for edit in finding["fixes"][0]["edits"]] == ["1", "2"]


def test_a_nearby_input_is_named(write, capsys):
    data = write("node(1).", "own/instances/one.lp")
    report = json.loads(run(capsys, write("{in(N)} :- node(N).", "own/program.lp"), "--json")[1])
    assert report["missingInput"] == {"predicates": ["node/1"], "files": [{"path": str(data), "defines": ["node/1"]}]}


def test_a_file_that_cannot_be_read_is_an_error(tmp_path, capsys):
    status, output = run(capsys, tmp_path / "none.lp", "--json")
    assert status == 2 and "no such file" in json.loads(output)["errors"][0]["message"]


def test_includes_are_read_once_and_their_findings_have_their_own_place(write, capsys):
    write('#include "program.lp".\np(2..1).', "part.lp")
    status, output = run(capsys, path := write('#include "part.lp". #include "part.lp".'), "--cwd", path.parent)
    assert status == 1 and output.startswith("part.lp:2:3: warning:") and output.endswith("Found 1 warning.\n")


def test_the_hook_takes_each_file_by_itself(write, capsys):
    names = [write("#const k=1. node(1).", "one.lp"), write("#const k=2. node(2).", "two.lp")]
    encoding = write("c(1..k). {in(N,C)} :- node(N), c(C).")
    assert lint.run_on_each([*map(str, names), str(encoding)]) == 0
    assert lint.run_on_each([str(write("p(X).", "three.lp"))]) == 2
    assert "three.lp:1:3: error" in capsys.readouterr().out


def test_the_process_runs_no_script_and_loads_neither_numpy_nor_pygls(write, tmp_path):
    path = write(f"#script (python)\nopen({str(tmp_path / 'ran')!r}, 'w')\n#end.\nn(0). n(X+1) :- n(X).")
    command = [sys.executable, "-X", "importtime", "-m", "dap_asp", "lint", "--allow-scripts", path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "Found no mistakes.\n")
    assert not (tmp_path / "ran").exists() and "numpy" not in done.stderr and "pygls" not in done.stderr
