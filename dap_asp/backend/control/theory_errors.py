"""A theory refuses an atom without saying which. This finds it, by giving the theory only some of them."""

from bisect import bisect_left

from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.control.scripts import Context, Scripts
from dap_asp.language.contents import BASE, Section
from dap_asp.language.log import Solve
from dap_asp.language.program import Program
from dap_asp.values.errors import DebuggerError, SourceError


def check_theory_atoms(grounding: Grounding, source: Program, scripts: Scripts) -> None:
    """The theory reads its atoms when a search begins, so a very short one is made."""
    if (cause := _refusal(grounding)) is None:
        return
    atoms = source.theory_atoms

    def is_refused(count: int) -> bool:
        trial = Grounding(source, scripts, ["--warn=none"])
        trial.use_theory()
        units = [(unit.section, unit.defining_text) for unit in source.units]
        trial.add(BASE, "".join(source.theories))
        for _ in trial.replay(units, source.groundings):
            pass
        trial.add(Section("bridges"), "".join(atom.with_variables().bridge() for atom in atoms[:count]))
        trial.control.ground([("bridges", [])], Context(scripts, lenient=True))
        return _refusal(trial) is not None

    count = bisect_left(range(len(atoms) + 1), True, key=is_refused)
    message = f"{source.theory} refuses {{}} ({cause}). Check its form, and that each constant in it has a value."
    if not 0 < count <= len(atoms):
        raise DebuggerError(message.replace("{}", "a theory atom or directive", 1))
    raise SourceError([atoms[count - 1].problem._replace(message=message.replace("{}", "this atom", 1))])


def _refusal(grounding: Grounding) -> str | None:
    try:
        grounding.verdict(Solve(cleans_up=False), limit=1)
    except RuntimeError as error:
        return str(error).rstrip(".")
    finally:
        grounding.control.enable_cleanup = True
    return None
