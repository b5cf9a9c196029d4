"""The statements that may be at fault, and their edits in the order of their likelihood."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from dap_asp.backend.trials.editable import Splice
from dap_asp.backend.trials.runner import FIRES, LENIENT, LIVE, OFF
from dap_asp.diagnosis.repairs.additions import additions
from dap_asp.diagnosis.repairs.edits import Variant, token_edits
from dap_asp.diagnosis.repairs.habits import Habits, Others
from dap_asp.diagnosis.repairs.misreadings import misreadings
from dap_asp.diagnosis.repairs.rewrites import rewrites
from dap_asp.diagnosis.repairs.smells import Smell, smells, surprise
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.outline import Outline
from dap_asp.values.places import Place

_LARGEST_GAIN = 6.0
_WITHOUT_A_FACT = 0.5  # leaving it out is no repair, but says early whether the fact matters
_LONGEST = 400  # tokens; a longer statement is data


@dataclass(eq=False)
class Target:
    """A statement. `remoteness` is how far it is from the symptom, on the scale of the edits' costs."""

    number: int
    file: SourceFile
    start: int
    outline: Outline
    habits: Habits
    remoteness: float | None = None  # None if it has no bearing on it
    parameters: tuple[str, ...] = ()  # of its program part

    @cached_property
    def others(self) -> Others:
        return Others(self.habits, self.outline)

    @cached_property
    def smells(self) -> list[Smell]:
        return smells(self.outline, self.others)

    @property
    def place(self) -> Place:
        return self.file.place(self.start, self.start + len(self.outline.text))

    def splice(self, text: str) -> Splice:
        return Splice(self.file.key, self.start, self.start + len(self.outline.text), text)

    @property
    def least_cost(self) -> float:
        """About that of its likeliest edit."""
        return (self.remoteness or 0) - min(sum(smell.weight for smell in self.smells), _LARGEST_GAIN)

    def changes(self, outline: Outline | None = None) -> Iterator["Change"]:
        """Those of the statement, or further ones of an edited version."""
        outline = outline or self.outline
        if len(outline.words) > _LONGEST:
            return
        if outline is self.outline and outline.is_fact and not {"..", ";"} & set(outline.words):
            yield Change(self, Variant(_WITHOUT_A_FACT + (self.remoteness or 0), ""))
        before, cheapest = surprise(outline, self.others), dict[tuple[str, bool], Variant]()
        for edits in (token_edits, rewrites, misreadings, additions):
            for variant in edits(outline, self.others):
                key = variant.text, variant.is_addition
                cheapest[key] = min(variant, cheapest.get(key, variant))
        for variant in cheapest.values():
            edited = Outline(variant.text)
            if tuple(edited.words) in self.habits.keys:  # a copy of another statement only does away with this one
                continue
            after = surprise(edited, self.others) if variant.undoes_a_slip else before
            gain = min(before - after, _LARGEST_GAIN)
            yield Change(self, variant._replace(cost=variant.cost - gain + (self.remoteness or 0)))


class Change(NamedTuple):
    target: Target
    variant: Variant

    @property
    def splice(self) -> Splice:
        old, new = self.target.outline.text, self.variant.text
        return self.target.splice(f"{old}\n{new}" if self.variant.is_addition else new)


def probed(outline: Outline, target: Target, is_edited: bool) -> str:
    """The statement with the atoms and switches that `Trials.inspect` reads."""
    number, plain = (
        target.number,
        "; ".join(outline.of(one) for one in outline.body if outline.words[outline.after_nots(one).start][0] != "&")
        or "#true",
    )
    body = outline.of(range(outline.body[0].start, outline.body[-1].stop)) if outline.body else "#true"
    chosen = "".join(f"; 1 {{ {outline.of(braces.inside)} }}" for braces in outline.braces if braces.is_choice)
    probes = f" #external {LIVE}({number}) : {plain}." * bool(outline.body)
    probes += f" {FIRES}({number},({','.join(['0', *target.parameters])})) :- {body}{chosen}." * is_edited
    if not outline.is_constraint:
        return outline.text + probes
    further = outline.of(range(outline.period + 1, len(outline.words)))  # an edit may have split it
    return f":- {body}; not {LENIENT}{f'; not {OFF}({number})' * is_edited}.{further}{probes}"
