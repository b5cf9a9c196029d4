"""The plain values that say why there is no answer set, or why the solver is slow."""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from dap_asp.values.advice import named
from dap_asp.values.places import Place
from dap_asp.values.states import Explanation
from dap_asp.values.words import counted, listed


class Located(NamedTuple):
    """A statement with its place."""

    text: str
    place: Place


def _line(statements: Sequence[Located]) -> Explanation:
    places = list(dict.fromkeys(one.place for one in statements))
    if len({(place.path, place.line) for place in places}) == 1:
        return Explanation(" ".join(one.text for one in statements), places[0])
    lines: dict[str, dict[int, None]] = {}
    for place in places:
        lines.setdefault(place.name, {})[place.line] = None
    where = "; ".join(f"{name}:{','.join(map(str, numbers))}" for name, numbers in lines.items())
    return Explanation(f"{' '.join(one.text for one in statements)}  {where}")


class Blame(NamedTuple):
    """The conflicts of a program in the statements of some of its files, with all others trusted."""

    files: list[str]
    reasons: list[list[Located]]  # Each leaves no answer set, whichever other blamed statements are kept.
    corrections: list[list[Located]]  # Without the statements of one, there is an answer set.
    more_reasons: bool
    more_corrections: bool
    is_exact: bool

    @property
    def is_elsewhere(self) -> bool:
        return self.reasons == [[]]

    def trees(self, most_corrections: int = 5) -> list[Explanation]:
        names = listed(self.files)
        if self.is_elsewhere:
            return [Explanation(f"Removing statements of {names} does not help. The conflict is in the other files.")]
        if not self.reasons:
            return [Explanation(f"The solver could not find the reasons in {names} within {named('solveTimeout')}.")]
        amount = f"more than {len(self.reasons)} reasons" if self.more_reasons else counted(len(self.reasons), "reason")
        heading = f"{names}: {amount}. A reason is a set of statements that leaves no answer set:"
        trees = [Explanation(heading, None, tuple(map(_line, self.reasons)))]
        if corrections := self.corrections[:most_corrections]:
            lines = list(map(_line, corrections))
            if self.more_corrections or len(corrections) < len(self.corrections):
                lines.append(Explanation("… and other ways"))
            trees.append(Explanation("If you remove one of these sets, there is an answer set:", None, tuple(lines)))
        if not self.is_exact:
            trees.append(Explanation("The search ended early. There may be more, and these may not be minimal."))
        return trees


class SolverPhase(Enum):
    """Says what the solver's time goes into."""

    NONE = "none"
    ANSWER_SET = "answerSet"
    OPTIMUM = "optimum"
    UNKNOWN = "unknown"


_PHASES = {
    SolverPhase.NONE: "Solving is quick.",
    SolverPhase.ANSWER_SET: "The solver's time goes into finding an answer set, or into proving that there is none.",
    SolverPhase.OPTIMUM: "The solver finds an answer set quickly. Its time goes into proving the optimum.",
    SolverPhase.UNKNOWN: "There was not enough time to find out which rules make solving slow.",
}
_MOST_HARD_RULES = 6


class Hardness(NamedTuple):
    phase: SolverPhase
    easy_without: Sequence[list[Located]] = ()  # constraints, and choice rules for their bounds

    def tree(self) -> Explanation:
        text, sets = _PHASES[self.phase], self.easy_without
        if not sets:
            return Explanation(text)
        if len(sets[0]) > 1:
            text += " It answers at once only without all of these constraints and bounds:"
        else:
            which = "any one of these constraints or bounds" if sets[1:] else "this constraint or bound"
            text += f" It answers at once without {which}:"
        rules = [Explanation(*one) for some in sets for one in some]
        rest = [Explanation(f"… {len(rules) - _MOST_HARD_RULES} more")] if rules[_MOST_HARD_RULES:] else []
        return Explanation(text, None, (*rules[:_MOST_HARD_RULES], *rest))
