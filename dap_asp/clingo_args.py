"""clingo's own command line: which options govern the solver, which the debugger reads, and which make no sense."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from dap_asp.errors import DebuggerError

# A name that ends in `=` needs a value, which may be the next word. Others take one only after `=`.
_SOLVER = """
    configuration= tester= share= learn-explicit sat-prepro trans-ext= eq= backprop no-gamma eq-dfs parallel-mode=
    global-restarts= distribute= integrate= opt-strategy= opt-usc-shrink= opt-heuristic= restart-on-model lookahead
    heuristic= init-moms score-res= score-other= sign-def= sign-fix berk-huang vsids-acids vsids-progress= nant dom-mod=
    save-progress init-watches= update-mode= acyc-prop seed= partial-check sign-def-disj= rand-freq= rand-prob=
    no-lookback forget-on-step= strengthen= otfs update-lbd= update-act reverse-arcs contraction= loops= restarts=
    reset-restarts= local-restarts counter-restarts= block-restarts= shuffle= deletion= del-grow= del-cfl= del-init=
    del-estimate del-max= del-glue= del-on-restart= warn= no-backprop no-restart-on-model no-init-moms no-sign-fix
    no-berk-huang no-vsids-acids no-nant no-local-restarts
"""
_READ = "const= opt-mode= time-limit= models= project enum-mode="
_UNUSED = """
    stats verbose quiet fast-exit single-shot rewrite-minimize preserve-facts= out-hide-aux enable-python
    no-enable-python
"""
_REFUSED = {
    "it changes what is printed": "text output= output-debug= outf= out-atomf= out-ifs= pre reify-sccs reify-steps",
    "it changes what an answer set is": "supp-models no-ufs-check compute= show-preds=",
    "it is for clingo's other inputs and outputs": """
        mode= parse-ext no-parse-ext parse-maxsat no-parse-maxsat print-portfolio help version lemma-in= lemma-out=
        lemma-out-lbd= lemma-out-max= lemma-out-dom= lemma-out-txt hcc-out=
    """,
    "it would end the search without a verdict; use --time-limit": "solve-limit= opt-stop=",
}
_SHORT = {
    "c": "const", "d": "deletion", "e": "enum-mode", "h": "help", "n": "models", "o": "output", "q": "quiet",
    "r": "restarts", "s": "stats", "t": "parallel-mode", "v": "version", "V": "verbose", "W": "warn",
}  # fmt: skip
NEEDS_VALUE = {
    name.rstrip("="): name.endswith("=") for name in " ".join([_SOLVER, _READ, _UNUSED, *_REFUSED.values()]).split()
}


@dataclass
class ClingoArgs:
    files: list[str] = field(default_factory=list)
    consts: dict[str, str] = field(default_factory=dict)
    passed_on: list[str] = field(default_factory=list)  # to the Control that has the user's program
    unused: list[str] = field(default_factory=list)
    opt_mode: str | None = None
    models: int | None = None
    project: str | None = None
    seconds: float = math.inf

    @property
    def enumerates(self) -> bool:
        return self.models is not None or self.project is not None or self.opt_mode == "optN"

    @property
    def for_trials(self) -> list[str]:
        """Trials run side by side, each with one thread."""
        return [option for option in self.passed_on if not option.startswith(("--parallel-mode", "--warn"))]

    @property
    def as_given(self) -> list[str]:
        """For a run without debugging."""
        settings = {"opt-mode": self.opt_mode, "models": self.models, "project": self.project}
        return [*self.passed_on, *(f"--{name}={value}" for name, value in settings.items() if value is not None)]


def _split(word: str) -> tuple[str, str | None]:
    """An option's full name, and the value that is part of the word. As in clingo, a unique beginning will do."""
    if word.startswith("--"):
        start, equals, value = word[2:].partition("=")
        names = [start] if start in NEEDS_VALUE else [name for name in NEEDS_VALUE if name.startswith(start)]
    else:
        equals = value = word[2:]
        names = [_SHORT[word[1]]] if word[1] in _SHORT else []
    if len(names) != 1:
        cause = f"is ambiguous: it may be --{' or --'.join(names[:3])}" if names else "is unknown"
        raise DebuggerError(f"The option {word.partition('=')[0]} {cause}.")
    return names[0], value if equals else None


def takes_next_word(word: str) -> bool:
    name, value = _split(word)
    return NEEDS_VALUE[name] and value is None


def is_option(word: str) -> bool:
    return word.startswith("-") and word != "-"


def parse(words: Sequence[str]) -> ClingoArgs:
    found, remaining = ClingoArgs(), iter(words)
    for word in remaining:
        if word.isascii() and word.isdigit():
            found.models = _count("the number of answer sets", word)
        elif not is_option(word):
            found.files.append(word)
        else:
            name, value = _split(word)
            if takes_next_word(word) and (value := next(remaining, None)) is None:
                raise DebuggerError(f"The option {word} needs a value.")
            _take(found, name, value)
    return found


def _is_among(name: str, table: str) -> bool:
    return name in table.replace("=", "").split()


def _take(found: ClingoArgs, name: str, value: str | None) -> None:
    option = f"--{name}" if value is None else f"--{name}={value}"
    for cause, table in _REFUSED.items():
        if _is_among(name, table):
            raise DebuggerError(f"clingo's option --{name} cannot be used here: {cause}.")
    if _is_among(name, _SOLVER):
        found.passed_on.append(option)
    elif _is_among(name, _UNUSED) or (name == "enum-mode" and value in ("auto", "bt", "record")):
        found.unused.append(option)
    elif name == "const" and value and "=" in value:
        found.consts[value.partition("=")[0].strip()] = value.partition("=")[2]
    elif name == "opt-mode" and value and value.lower() in ("opt", "optn", "ignore"):
        found.opt_mode = value.lower().replace("optn", "optN")
    elif name == "time-limit":
        found.seconds = _count(f"--{name}", value) or math.inf
    elif name == "models":
        found.models = _count(f"--{name}", value)
    elif name == "project":
        found.project = None if value == "no" else value or "auto"
    else:
        values = {"const": "NAME=VALUE", "opt-mode": "opt, optN or ignore", "enum-mode": "auto, bt or record"}
        raise DebuggerError(f"{option} cannot be used here: --{name} takes {values[name]}.")


def _count(what: str, text: str | None) -> int:
    if not (text and text.isascii() and text.isdigit() and len(text) < 10):
        raise DebuggerError(f"`{text}` is not a value for {what}: it takes a whole number.")
    return int(text)
