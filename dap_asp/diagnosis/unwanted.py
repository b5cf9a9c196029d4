"""Says what a check has found, and how an unwanted answer set comes to have the rejected literals."""

from dap_asp.backend.trials.checks.checks import Failure
from dap_asp.explanation.entries import Entry, paged
from dap_asp.explanation.snapshots import Snapshot
from dap_asp.explanation.whynot import WhyNot
from dap_asp.stepping.computation import Computation
from dap_asp.values.words import shortened

_LONGEST = 300
_FEW = 4


def unwanted_entry(computation: Computation, failure: Failure) -> Entry:
    if not failure.unwanted or (guide := computation.unwanted_guide()) is None:
        return Entry(f"The case fails: {failure.text}.")
    why_not, values = WhyNot(Snapshot.of_guide(computation.program, guide)), failure.unwanted.values
    atoms = [(text, value) for text, value in values if not value or computation.program.atom(text) is not None]

    def entry(literal: tuple[str, bool]) -> Entry:
        found = why_not.why.answer(literal[0]) if literal[1] else why_not.atom(literal[0])
        return Entry(found.text, found.place, lambda: found.children, folded=True)

    answer = Entry(f"It shows: {shortened(' '.join(failure.answer or ()), _LONGEST) or 'nothing'}")
    cause = f"it has {shortened(str(failure.unwanted), _LONGEST)}" if values else failure.text
    return Entry(f"An answer set is unwanted: {cause}.", None, lambda: [answer, *paged(atoms, entry, _FEW)])
