"""clingo's own command line: which options govern the solver, which the debugger reads, and which make no sense."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from dap_asp.values.errors import DebuggerError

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
# For these, `--no-NAME` is short for `--NAME=no`.
_NEGATABLE = """
    share sat-prepro trans-ext distribute project lookahead rand-freq rand-prob strengthen update-lbd contraction
    restarts counter-restarts block-restarts shuffle deletion del-grow del-cfl del-max opt-heuristic dom-mod
    global-restarts
"""
# Those of clingo-dl, clingcon and clingo-lpx. The theory itself refuses the ones that it does not know.
_THEORY_SWITCHES = """
    rdl shift-constraints compute-components sort-constraints literals-only add-order-clauses check-solution check-state
    strict propagate-conflicts
"""
_THEORY = """
    propagate= propagate-root= propagate-budget= add-mutexes= sort-edges= dl-heuristic= translate-clauses= translate-pb=
    translate-distinct= translate-opt= order-heuristic= sign-value= refine-reasons= refine-introduce= propagate-chain=
    split-all= min-int= max-int= propagate-bounds= select= store=
"""
_PROJECTIONS = ("auto", "show", "project")
_READ = "const= opt-mode= time-limit= models= project enum-mode= quiet"
_UNUSED = """
    stats verbose fast-exit single-shot rewrite-minimize preserve-facts= out-hide-aux enable-python
    no-enable-python keep-facts no-parse-ext no-parse-maxsat
"""
_REFUSED = {
    "it changes what is printed": "text output= output-debug= outf= out-atomf= out-ifs= pre reify-sccs reify-steps",
    "it changes what an answer set is": "supp-models no-ufs-check compute= show-preds=",
    "it is for clingo's other inputs and outputs": """
        mode= parse-ext parse-maxsat print-portfolio help version lemma-in= lemma-out=
        lemma-out-lbd= lemma-out-max= lemma-out-dom= lemma-out-txt hcc-out=
    """,
    "the objective of a theory is not optimised": "minimize-variable= minimize-initial= minimize-factor= objective=",
    "it would end the search without a verdict; use --time-limit": "solve-limit= opt-stop=",
}
_SHORT = {
    "c": "const", "d": "deletion", "e": "enum-mode", "h": "help", "n": "models", "o": "output", "q": "quiet",
    "r": "restarts", "s": "stats", "t": "parallel-mode", "v": "version", "V": "verbose", "W": "warn",
}  # fmt: skip
NEEDS_VALUE = {
    name.rstrip("="): name.endswith("=") for name in " ".join([_SOLVER, _READ, _UNUSED, *_REFUSED.values()]).split()
}
# They have to be written in full, so that every abbreviation means what it does in clingo.
_UNABBREVIATED = {
    **{name.rstrip("="): name.endswith("=") for name in (_THEORY + _THEORY_SWITCHES).split()},
    **{f"no-{name}": False for name in (_NEGATABLE + _THEORY_SWITCHES).split()},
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
    enum_mode: str | None = None
    seconds: float = math.inf
    is_quiet: bool = False
    theory: dict[str, str] = field(default_factory=dict)

    @property
    def enumerates(self) -> bool:
        return self.models is not None or self.opt_mode == "optN" or bool(self.enumeration)

    @property
    def enumeration(self) -> dict[str, str]:
        """Returns the settings of clingo's solver that say which answer sets are listed."""
        opt_mode = self.opt_mode if (self.opt_mode or "").startswith("enum") else None
        settings = {"project": self.project, "enum_mode": self.enum_mode, "opt_mode": opt_mode}
        return {name: value for name, value in settings.items() if value}

    @property
    def for_trials(self) -> list[str]:
        """Trials run side by side, each with one thread."""
        return [option for option in self.passed_on if not option.startswith(("--parallel-mode", "--warn"))]

    @property
    def as_given(self) -> list[str]:
        """For a run without debugging."""
        settings = {
            "opt-mode": self.opt_mode,
            "models": self.models,
            "project": self.project,
            "enum-mode": self.enum_mode,
        }
        return [*self.passed_on, *(f"--{name}={value}" for name, value in settings.items() if value is not None)]


def _split(word: str) -> tuple[str, str | None]:
    """An option's full name, and the value that is part of the word. As in clingo, a unique beginning will do."""
    if word.startswith("--"):
        start, equals, value = word[2:].partition("=")
        names = [start] if is_known(start) else [name for name in NEEDS_VALUE if name.startswith(start)]
    else:
        equals = value = word[2:]
        names = [_SHORT[word[1]]] if word[1] in _SHORT else []
    if len(names) != 1:
        cause = f"is ambiguous: it may be --{' or --'.join(names[:3])}" if names else "is unknown"
        raise DebuggerError(f"The option {word.partition('=')[0]} {cause}.")
    return names[0], value if equals else None


def takes_next_word(word: str) -> bool:
    name, value = _split(word)
    return {**NEEDS_VALUE, **_UNABBREVIATED}[name] and value is None


def is_known(name: str) -> bool:
    return name in NEEDS_VALUE or name in _UNABBREVIATED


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
    if name.startswith("no-") and name in _UNABBREVIATED and value is None:
        name, value = name.removeprefix("no-"), "no"
    option = f"--{name}" if value is None else f"--{name}={value}"
    for cause, table in _REFUSED.items():
        if _is_among(name, table):
            raise DebuggerError(f"clingo's option --{name} cannot be used here: {cause}.")
    if _is_among(name, _SOLVER):
        found.passed_on.append(option)
    elif _is_among(name, _THEORY + _THEORY_SWITCHES):
        found.theory[name] = value or "yes"
    elif _is_among(name, _UNUSED) or (name == "enum-mode" and value in ("auto", "bt", "record")):
        found.unused.append(option)
    elif name == "quiet":
        found.is_quiet = value is None or value.startswith("2")  # as in clingo, where 0 and 1 print an answer set
    elif name == "time-limit":
        found.seconds = _count(f"--{name}", value) or math.inf
    elif name == "models":
        found.models = None if value == "-1" else _count(f"--{name}", value)
    elif not _take_mode(found, name, value or ""):
        values = {
            "const": "NAME=VALUE",
            "opt-mode": "opt, optN or ignore, or enum with or without a bound",
            "enum-mode": "auto, bt, record, domRec, brave or cautious",
            "project": "auto, show, project or no",
        }
        raise DebuggerError(f"{option} cannot be used here: --{name} takes {values.get(name, 'no value')}.")


def _take_mode(found: ClingoArgs, name: str, value: str) -> bool:
    """Says whether the option takes this value. As in clingo, letter case does not matter."""
    mode = value.lower()
    if name == "const" and "=" in value:
        found.consts[value.partition("=")[0].strip()] = value.partition("=")[2]
    elif name == "opt-mode" and re.fullmatch(r"opt|optn|ignore|enum(,-?\d+)*", mode):
        found.opt_mode = mode.replace("optn", "optN")
    elif name == "enum-mode" and mode in ("domrec", "brave", "cautious"):
        found.enum_mode = mode.replace("domrec", "domRec")
    elif name == "project" and re.fullmatch(rf"(({'|'.join(_PROJECTIONS)})(,\d)?|no|\d)?", mode):
        found.project = None if mode == "no" else mode or "auto"
    else:
        return False
    return True


def _count(what: str, text: str | None) -> int:
    if not (text and text.isascii() and text.isdigit() and len(text) < 10):
        raise DebuggerError(f"`{text}` is not a value for {what}: it takes a whole number.")
    return int(text)
