"""The statements that may be at fault, and their edits in the order of their likelihood."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from dap_asp.places import Place
from dap_asp.repairing.additions import additions
from dap_asp.repairing.drafts import Splice
from dap_asp.repairing.edits import Variant, token_edits
from dap_asp.repairing.habits import Habits, Others
from dap_asp.repairing.rewrites import rewrites
from dap_asp.repairing.smells import Smell, smells, surprise
from dap_asp.repairing.trials import FIRES, LENIENT, LIVE, OFF
from dap_asp.source.files import SourceFile
from dap_asp.source.outline import Outline
from dap_asp.source.theory import plain_body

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
        before, cheapest = surprise(outline, self.others), dict[tuple[str, bool], float]()
        if len(outline.words) > _LONGEST:
            return
        if outline is self.outline and outline.is_fact and not {"..", ";"} & set(outline.words):
            yield Change(self, Variant(_WITHOUT_A_FACT + (self.remoteness or 0), ""))
        variants = (one for kind in (token_edits, rewrites, additions) for one in kind(outline, self.others))
        for cost, text, is_addition in variants:
            cheapest[text, is_addition] = min(cost, cheapest.get((text, is_addition), cost))
        for (text, is_addition), cost in cheapest.items():
            gain = 0 if is_addition else min(before - surprise(Outline(text), self.others), _LARGEST_GAIN)
            if text != self.outline.text:
                yield Change(self, Variant(cost - gain + (self.remoteness or 0), text, is_addition))


class Change(NamedTuple):
    target: Target
    variant: Variant

    @property
    def splice(self) -> Splice:
        old, (_, text, is_addition) = self.target.outline.text, self.variant
        return self.target.splice(f"{old}\n{text}" if is_addition else text)


def probed(outline: Outline, target: Target, is_edited: bool) -> str:
    """The statement with the atoms and switches that `Trials.inspect` reads."""
    number, plain = target.number, "; ".join(map(outline.of, plain_body(outline))) or "#true"
    body = outline.of(range(outline.body[0].start, outline.body[-1].stop)) if outline.body else "#true"
    chosen = "".join(f"; 1 {{ {outline.of(braces.inside)} }}" for braces in outline.braces if braces.is_choice)
    probes = f" #external {LIVE}({number}) : {plain}." * bool(outline.body)
    probes += f" {FIRES}({number},({','.join(['0', *target.parameters])})) :- {body}{chosen}." * is_edited
    if not outline.is_constraint:
        return outline.text + probes
    return f":- {body}; not {LENIENT}{f'; not {OFF}({number})' * is_edited}.{probes}"
