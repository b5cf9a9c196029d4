"""What reading a file has shown about its statements. The analysis starts from this."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.tree import Statement


class Section(NamedTuple):
    """The `#program` directive that a statement stands under."""

    name: str = "base"
    parameters: tuple[str, ...] = ()


BASE = Section()


class FactRun(NamedTuple):
    """Plain facts that follow each other."""

    statements: range
    atoms: str  # Each ends with a line break.


@dataclass(eq=False)
class Contents:
    """Statement i is `file.text[starts[i]:ends[i]]`."""

    file: SourceFile
    starts: "array[int]"
    ends: "array[int]"
    sections: list[tuple[int, Section]]  # Each comes with the statement at which it begins.
    trees: dict[int, Statement] = field(default_factory=dict)  # It has those that were parsed while reading.
    fact_runs: list[FactRun] = field(default_factory=list)
    broken: set[int] = field(default_factory=set)  # These have errors. Their last lines may have a tree.

    def text(self, statement: int) -> str:
        return self.file.text[self.starts[statement] : self.ends[statement]]

    def outside_fact_runs(self) -> Iterator[int]:
        position = 0
        for run in self.fact_runs:
            yield from range(position, run.statements.start)
            position = run.statements.stop
        yield from range(position, len(self.starts))
