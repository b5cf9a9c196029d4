"""Prints the table of docs/language-server.md: `python -m benchmarks.linting [FILE...]`."""

import sys
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.editor import time_command, timed
from benchmarks.language_client import LanguageClient
from benchmarks.tables import table
from dap_asp.language.lints import findings_of
from dap_asp.language.loading import load
from dap_asp.values.options import Options

_TYPED = "extra(X) :- missing(X,Y), not other(Y).\n"
_RUNS = 5
_FACTS = 1_000_000
_SMALL_ENCODING = "reached(1).\nreached(Y) :- reached(X), edge(X,Y), not closed(Y).\n#defined closed/1.\n"


def _milliseconds(seconds: Sequence[float]) -> list[str]:
    return [f"{1000 * one:,.0f} ms" for one in (median(seconds), max(seconds))]


def _keystrokes(client: LanguageClient, uri: str) -> list[float]:
    """Types a rule at the top, and times each character until its diagnostics."""

    def press(column: int, character: str) -> None:
        client.type(uri, 0, column, character)
        client.diagnostics(uri)

    return [timed(partial(press, column, character)) for column, character in enumerate(_TYPED)]


def _client(paths: Sequence[Path]) -> LanguageClient:
    return LanguageClient(paths[0].parent, initializationOptions={"programs": [{"program": list(map(str, paths))}]})


def _commands(name: str, paths: Sequence[Path]) -> Iterator[list[str]]:
    command = [sys.executable, "-m", "dap_asp", "lint", *paths]
    yield [f"{name}: `dap-asp lint`", *_milliseconds([time_command(command, (0, 1)) for _ in range(_RUNS)])]
    program = load(Options(paths))
    yield [
        f"{name}: the warnings of a loaded program",
        *_milliseconds([timed(lambda: findings_of(program)) for _ in range(_RUNS)]),
    ]


def _application(paths: Sequence[Path]) -> Iterator[list[str]]:
    name, uri = paths[0].name, paths[0].as_uri()
    yield from _commands(name, paths)
    for title, start in (("with its program", _client), ("by itself", lambda paths: LanguageClient(paths[0].parent))):
        with start(paths) as client:
            client.open(uri, "\n" + paths[0].read_text(encoding="utf-8"))
            client.diagnostics(uri)
            yield [f"{name}, {title}: from a keystroke to its diagnostics", *_milliseconds(_keystrokes(client, uri))]


def _many_facts(folder: Path) -> Iterator[list[str]]:
    name, paths = "A million facts", [folder / "encoding.lp", folder / "facts.lp"]
    facts = "".join(f"edge({number},{number + 1}).\n" for number in range(_FACTS))
    paths[0].write_text(_SMALL_ENCODING)
    paths[1].write_text(facts)
    yield from _commands(name, paths)
    encoding, data = (path.as_uri() for path in paths)
    with _client(paths) as client:
        client.open(encoding, "\n" + _SMALL_ENCODING)
        yield [
            f"{name}: a keystroke in their encoding, while they are read",
            *_milliseconds(_keystrokes(client, encoding)),
        ]
        client.open(data, facts)
        client.diagnostics(data)

        def edit() -> None:
            client.type(data, _FACTS // 2, 0, " ")
            client.diagnostics(data)

        def hover_after_an_edit() -> None:
            client.type(data, _FACTS // 2, 0, " ")
            client.at("hover", encoding, 2, 1)

        yield [f"{name}: a keystroke among them", *_milliseconds([timed(edit) for _ in range(_RUNS)])]
        hovers = [timed(hover_after_an_edit) for _ in range(_RUNS)]
        yield [f"{name}: a keystroke among them, and a hover in their encoding", *_milliseconds(hovers)]


def main() -> None:
    """The files are those of an application, with its encoding first."""
    paths = [Path(name).absolute() for name in sys.argv[1:]]
    with TemporaryDirectory() as folder:
        table(
            "Case | Median | Slowest",
            (row for rows in (_application(paths) if paths else (), _many_facts(Path(folder))) for row in rows),
        )


if __name__ == "__main__":
    main()
