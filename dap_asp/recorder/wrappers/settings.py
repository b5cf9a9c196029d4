"""clingo's options and configuration. Those that are not known to leave the answer sets alone are reported."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import clingo

# Besides the solver's own group of settings, these steer the search, limit it, or say what is printed about it.
_HARMLESS = """
    acyc-prop backprop configuration distribute dlp-old-map enable-python eq eq-dfs fast-exit global-restarts hcc-out
    help integrate keep-facts learn-explicit lemma-out lemma-out-dom lemma-out-lbd lemma-out-max lemma-out-txt models
    no-gamma opt-stop out-atomf out-hide-aux out-ifs outf output-debug parallel-mode parse-ext parse-maxsat
    preserve-facts print-portfolio project quiet reify-sccs reify-steps rewrite-minimize sat-prepro share single-shot
    solve-limit stats tester time-limit trans-ext verbose version warn
"""
_HARMLESS_VALUES = {
    "enum-mode": ("auto", "bt", "record"),
    "opt-mode": ("opt", "optn", "enum", "ignore"),  # without a bound on the cost
    "supp-models": (),
    "no-ufs-check": (),
}
_REPORTED = "compute lemma-in mode output pre show-preds text"
_TAKE_NEXT_WORD = """
    compute configuration const enum-mode hcc-out lemma-in lemma-out mode models opt-mode opt-stop output show-preds
    tester
"""  # of those that do, the ones whose value is read, or may look like a file or an option
_SHORT = {
    "c": "const", "d": "deletion", "e": "enum-mode", "h": "help", "n": "models", "o": "output", "q": "quiet",
    "r": "restarts", "s": "stats", "t": "parallel-mode", "v": "version", "V": "verbose", "W": "warn",
}  # fmt: skip


class Option(NamedTuple):
    name: str
    value: str | None

    def __str__(self) -> str:
        return f"--{self.name}" if self.value is None else f"--{self.name}={self.value}"


class Arguments(NamedTuple):
    consts: dict[str, str]
    words: list[str]  # files, and values of harmless options
    configured: list[Option]  # they are not harmless, and show in a Control's configuration
    reported: list[Option]
    unknown: list[Option]


class Settings:
    def __init__(self) -> None:
        control = clingo.Control()
        configuration: Any = control.configuration
        self._harmless = {*_HARMLESS.split(), *map(_option_name, configuration.solver.keys)}
        self._defaults = dict(self._watched(configuration, ()))

    def _watched(self, group: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str | None]]:
        for key in group.keys:
            if key == "solver" or _option_name(key) in self._harmless:
                continue
            value = getattr(group, key)
            if isinstance(value, clingo.Configuration):
                yield from self._watched(value, (*path, key))
            else:
                yield (*path, key), value

    def unreplayable(self, control: clingo.Control) -> Iterator[str]:
        """The values are read back, so it does not matter in which way they were set."""
        for path, default in self._defaults.items():
            value: Any = control.configuration
            for key in path:
                value = getattr(value, key)
            if value != default and not _has_harmless_value(Option(_option_name(path[-1]), value)):
                yield f"the setting {'.'.join(path)}={value}"

    def read(self, words: Sequence[str], own: Mapping[str, bool]) -> Arguments:
        """clingo has accepted the words. `own` has the application's options, and says which take a value."""
        found, remaining = Arguments({}, [], [], [], []), iter(words)
        for word in remaining:
            if word == "--":
                break
            if not word.startswith("-") or word == "-":
                found.words.append(word)
                continue
            option = self._option(word, own)
            if option.value is None and own.get(option.name, option.name in _TAKE_NEXT_WORD.split()):
                option = Option(option.name, next(remaining, ""))
            if option.name not in own and option.name not in self._harmless:
                _sort_in(option, found)
        return found

    def _option(self, word: str, own: Mapping[str, bool]) -> Option:
        if not word.startswith("--"):
            return Option(_SHORT.get(word[1], word[1]), word[2:] or None)
        start, equals, value = word[2:].partition("=")
        known = {"const", *self._harmless, *_HARMLESS_VALUES, *_REPORTED.split(), *own}
        for spelling in (start, start.removeprefix("no-")):
            # As in clingo, a unique beginning will do.
            names = [spelling] if spelling in known else [name for name in known if name.startswith(spelling)]
            if len(names) == 1:
                return Option(names[0], value if equals else None)
        return Option(start, value if equals else None)


def _sort_in(option: Option, found: Arguments) -> None:
    if option.name == "const":
        name, _, value = (option.value or "").partition("=")
        found.consts[name.strip()] = value
    elif option.name in _HARMLESS_VALUES:
        if not _has_harmless_value(option):
            found.configured.append(option)
    elif option.name in _REPORTED.split():
        found.reported.append(option)
    else:
        found.unknown.append(option)


def _option_name(key: str) -> str:
    return key.replace("_", "-")


def _has_harmless_value(option: Option) -> bool:
    return (option.value or "").lower() in _HARMLESS_VALUES.get(option.name, ())
