"""The launch arguments. docs/reference.md describes them."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from dap_asp.values.clingo_args import ClingoArgs, parse
from dap_asp.values.errors import DebuggerError

PathLike = str | os.PathLike[str]
THEORIES = ("clingo-dl", "clingcon", "clingo-lpx")
TRUTH_VALUES = {"true": True, "false": False, "free": None}
_EXTERNAL_VALUES = {"true": "true", "false": "false", "free": "free", "none": "free"}


@dataclass(frozen=True)
class Options:
    program: Sequence[PathLike]
    cwd: PathLike = field(default_factory=os.getcwd)
    consts: Mapping[str, str | int] = field(default_factory=dict)
    parts: Sequence[str] | None = None
    externals: Mapping[str, bool | str | None] = field(default_factory=dict)
    expect: Sequence[str] = ()
    expect_file: PathLike | None = None
    reject: Sequence[str] = ()
    case: PathLike | None = None
    reference: Sequence[PathLike] = ()
    blame: Sequence[PathLike] = ()
    optimize: bool = False
    skip_facts: bool = False
    resume: PathLike | None = None
    visualization: PathLike | None = None
    allow_scripts: bool = False
    ground_timeout: float = 120
    solve_timeout: float = 5
    repair_timeout: float = 10
    memory_limit: float | None = None
    horizon: int | None = None
    solve_call: int | None = None
    args: Sequence[str] = ()
    python: PathLike | None = None
    theory: str | None = None
    dialect: str | None = None
    semantics: str | None = None
    maxint: int | None = None
    plugins: Sequence[PathLike] = ()
    clingo_args: Sequence[str] = ()
    contents: Mapping[str, bytes] = field(default_factory=dict)  # of the files that the worker cannot read: pipes

    @cached_property
    def clingo(self) -> ClingoArgs:
        return parse(self.clingo_args)

    @property
    def files(self) -> list[PathLike]:
        return [*self.program, *self.clingo.files, *filter(None, [self.case])]

    @property
    def optimizes(self) -> bool:
        return self.optimize or self.clingo.opt_mode in ("opt", "optN")

    @property
    def external_values(self) -> dict[str, str]:
        for atom, value in self.externals.items():
            if str(value).lower() not in _EXTERNAL_VALUES:
                raise DebuggerError(f"The external atom {atom} can be true, false or free, but not {value}.")
        return {atom: _EXTERNAL_VALUES[str(value).lower()] for atom, value in self.externals.items()}

    def expecting(self, literals: Sequence[str], file: PathLike | None) -> "Options":
        return replace(self, expect=literals, expect_file=file)

    def path(self, name: PathLike) -> Path:
        return Path(self.cwd, os.path.expanduser(name))
