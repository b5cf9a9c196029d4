"""The program that docs/architecture.md follows all the way. `UPDATE_DOCS=1` rewrites its blocks."""

import os
import re

from dap_asp.engine.literals import atom_of, sign_of
from dap_asp.language.syntax.tree import SIGNS
from tests.conftest import EXAMPLES

PAGE = EXAMPLES.parent / "docs/architecture.md"


def blocks(debugger):
    program, names = debugger.program, debugger.program.symbols
    layout, table = program.instances.layouts[1], program.table
    yield "marker", str(layout.marker).splitlines()
    yield "rows", ["  ".join(names.texts(row)) for row in program.instances.matrix(layout)]

    def named(atom):
        return names[atom] if atom > 0 else "none"

    lines = []
    for instance in range(len(table)):
        body = [SIGNS[sign_of(code)] + named(atom_of(code)) for code in table.literals.row(instance)]
        head = named(table.heads[instance])
        lines.append(
            f"instance {instance}  rule {table.rules[instance]}  head {head:7} body {', '.join(body) or 'none'}"
        )
    yield "table", lines
    debugger.command("next 3")
    delta = debugger.stepper.node.delta
    true, false = (", ".join(map(named, atoms)) for atoms in (delta.true, delta.false))
    yield "step", [f"instance {delta.instances[0]}  true {true}  false {false}"]


def test_the_worked_example_is_what_happens(debug):
    text = actual = PAGE.read_text(encoding="utf-8")
    for name, lines in blocks(debug(re.search(r"all the way\n\n```\n(.*?)```", text, re.DOTALL)[1])):
        before, opening, rest = actual.partition(f"```{name}\n")
        actual = before + opening + "\n".join(lines) + "\n" + rest[rest.index("```") :]
    if os.environ.get("UPDATE_DOCS"):
        PAGE.write_text(text := actual, encoding="utf-8")
    assert text == actual


def test_no_folder_has_too_many_modules():
    package = EXAMPLES.parent / "dap_asp"

    def names(folder):
        return [one for one in folder.iterdir() if one.suffix in ("", ".py") and not one.name.startswith("_")]

    assert len(names(package)) <= 14
    for folder in (one.parent for one in package.rglob("__init__.py")):
        assert len([one for one in names(folder) if one.suffix == ".py"]) <= 15, folder
