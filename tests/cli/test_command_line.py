"""`dap-asp check` and `dap-asp debug`, as processes."""

import json
import os
import shlex
import shutil
import subprocess
import sys

import pytest

from dap_asp.cli.flags import parse
from dap_asp.cli.parsers import PROGRAM_COMMANDS, command_parser, main_parser
from tests.conftest import EXAMPLES, assert_mentions


def run(*arguments, typed="", **settings):
    command = [sys.executable, "-m", "dap_asp", *map(str, arguments)]
    return subprocess.run(command, input=typed, capture_output=True, encoding="utf-8", cwd=EXAMPLES, **settings)


def test_check_prints_the_answer_set(write):
    path = write("#external e. p(n) :- e. { q }. :~ not q. [1]")
    done = run("check", path, "-c", "n=8", "--external", "e", "--opt-mode=opt")
    assert (done.returncode, done.stdout) == (0, "Answer set:\ne q p(8)\nCost: 0 (optimal)\n")


def test_check_explains_why_there_is_none():
    done = run("check", "colouring.lp")
    assert done.returncode == 1
    assert_mentions(done.stdout, "colouring.lp:15", "The debugger stops at a violated instance at colouring.lp:17")
    result = json.loads(run("check", "colouring.lp", "--json").stdout)
    assert (result["answerSet"], [one["line"] for one in result["conflict"]["children"]]) == (None, [15, 17, 8, 10, 13])


def test_check_reports_bad_input(write):
    done = run("check", write("a.\nb :- a c."), "--json")
    assert (done.returncode, json.loads(done.stdout)["errors"][0]["line"]) == (2, 2)
    assert "program.lp:2:8" in done.stderr and "Traceback" not in done.stderr


def test_check_with_an_expectation_that_nothing_derives():
    done = run("check", "tour.lp", "--expect", "happy(cem)")
    assert done.returncode == 1
    assert_mentions(done.stdout, "happy(cem) (your expectation)", "away(cem)")


def test_debug_reads_a_pipe_and_prints_plain_text(write):
    done = run("debug", write('a("[bold]x").\nb :- a(_), not c.'), typed="next\nnxt\n% a comment\nnext\nquit\nnext\n")
    assert done.returncode == 1 and "\x1b" not in done.stdout
    assert_mentions(done.stdout, '→ 1 │ a("[bold]x").', "Did you mean `next`?", "true b false c", "[succeeded]")


def test_a_copy_of_the_package_starts_its_own_worker_and_not_the_installed_one(tmp_path):
    shutil.copytree(EXAMPLES.parent / "dap_asp", tmp_path / "dap_asp")
    (tmp_path / "where.lp").write_text("#script (python)\nimport dap_asp\nprint(dap_asp.__file__)\n#end.")
    code = "import dap_asp; dap_asp.Debugger('where.lp', allow_scripts=True)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=tmp_path)
    assert done.stdout.splitlines()[0] == str(tmp_path / "dap_asp/__init__.py")


def test_a_stray_module_beside_the_program_is_not_imported(write):
    write("raise SystemExit('imported')", "numpy.py")
    code = "import sys; sys.path.remove(''); import dap_asp; print(dap_asp.Debugger('program.lp').run().reason)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=write("a.").parent)
    assert done.stdout == "Answer set: a\nstep\n"


@pytest.mark.parametrize("command", ["check", "debug"])
def test_control_characters_do_not_reach_the_terminal(command, write):
    done = run(command, write('a("\x1b[2J\x07"). b :- a(X), c(X).'), typed="next\ntrue\n")
    assert '"\\x1b[2J\\x07"' in done.stdout and "\x1b" not in done.stdout + done.stderr


def test_a_temporary_folder_may_have_any_name(tmp_path, write):
    (folder := tmp_path / "Jürgen 日本").mkdir()
    done = run("check", write("a."), env={**os.environ, **dict.fromkeys(["TMPDIR", "TEMP", "TMP"], str(folder))})
    assert done.stdout == "Answer set:\na\n"


@pytest.mark.skipif(os.name == "nt", reason="the size of a thread's stack cannot be set from outside")
def test_deep_terms_are_not_printed_on_a_small_stack(write):
    path = write("t(z,0). t(s(X),N+1) :- t(X,N), N < 3000. last(X) :- t(X,3000). #show last/1.")
    command = f"ulimit -s 256; exec {shlex.join([sys.executable, '-m', 'dap_asp', 'check', str(path)])}"
    assert subprocess.run(["sh", "-c", command], capture_output=True, text=True).stdout.count("s(") == 3000


def test_a_worker_that_dies_is_reported_with_its_last_words(write):
    done = run(
        "check", write("#script (python)\nimport os\nos.write(2, b'ouch\\n')\nos._exit(3)\n#end."), "--allow-scripts"
    )
    assert done.returncode == 2
    assert_mentions(done.stderr, "died (exit status 3). It last wrote: ouch")


@pytest.mark.parametrize("command", ["", *PROGRAM_COMMANDS, "record", "serve", "lsp"])
def test_help_fits_a_screen_and_has_an_example(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    lines = (command_parser(command) if command else main_parser()).format_help().splitlines()
    assert len(lines) <= 24 and max(map(len, lines)) <= 80
    (example,) = (line for line in lines if line.startswith("example: dap-asp "))
    assert parse(shlex.split(example)[2:]).command == (command or "check")


def test_the_full_help_lists_the_rare_flags():
    assert "--memory-limit" in run("check", "--help-all").stdout


def test_advice_in_a_terminal_names_the_flag(write):
    done = run("check", write("#script (python)\n#end."))
    assert "If you trust it, add --allow-scripts." in done.stderr


def test_a_variable_that_only_the_condition_of_a_single_choice_binds(write):
    """clingo takes this, as it moves such a condition to the body."""
    text = "offer(1,a). offer(2,b). sold(b).\n{ take(N) : offer(N,I) } :- not sold(I).\n:- not take(1). #show take/1."
    assert "Answer set: take(1)\n" in run("debug", write(text), typed="continue\n").stdout


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["chek", "tour.lp"], "There is no command `chek`. Did you mean `check`?"),
        (["tour.lp"], "Write a command before the file, as in `dap-asp check tour.lp`."),
        (["check", "tour.lp", "--optimise"], "Did you mean --optimize?"),
        (["check", "tour.lp", "-optimize"], "Did you mean --optimize, with two dashes?"),
        (["check", "toure.lp"], "there is no such file. Did you mean tour.lp?"),
        (["check", "tour.lp", "--blame", "toure.lp"], "there is no such file."),
        (["check", "tour.lp", "--expect", "lunch.lp"], "lunch.lp is a file, but --expect takes literals."),
        (["record", "app.py", "-o", "run.json"], "Write -o FILE before the script."),
        (["test", "--case", "lunch.lp", "tour.lp"], "Write the program's files before --case"),
    ],
)
def test_a_slip_on_the_command_line_gets_advice(words, advice):
    done = run(*words)
    assert done.returncode == 2 and advice in done.stderr


def test_the_output_of_check_can_be_expected(write):
    saved = write(run("check", "lunch.lp", "--expect", "buy(steak)").stdout, "saved.txt")
    assert run("check", "lunch.lp", "--expect-file", saved).stdout == saved.read_text()


def test_many_warnings_do_not_bury_the_answer(write):
    path = write("".join(f"p({number}/0).\n" for number in range(9)))
    done = run("check", path, "--json")
    assert done.stderr.count("warning:") == 5 and done.stderr.endswith(
        "… and 4 more warnings. --json lists them all.\n"
    )
    assert len(json.loads(done.stdout)["warnings"]) == 9


def test_why_cost_is_a_single_question_too():
    assert run("why", "cost", "lunch.lp", "--optimize").stdout.startswith("The cost is 6\n")


def test_profile_counts_the_instances_of_each_rule(write):
    program = write("n(1..30).\n{ pair(X,Y) } :- n(X), n(Y).")
    done = run("profile", program)
    assert done.returncode == 0
    assert_mentions(done.stdout, "for 930 instances", "900 instances  { pair(X,Y) } :- n(X), n(Y).")
    rules = json.loads(run("profile", program, "--json").stdout)["rules"]
    assert {one["line"]: one["instances"] for one in rules} == {1: 30, 2: 900}
