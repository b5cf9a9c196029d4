"""The suspects that have no place: what the program may lack."""

from collections.abc import Callable, Iterator, Sequence

from dap_asp.diagnosis.ranking.misspellings import spelt_otherwise
from dap_asp.diagnosis.ranking.statements import Candidate
from dap_asp.diagnosis.ranking.suspects import Ranked
from dap_asp.diagnosis.repairs.candidates import Target
from dap_asp.diagnosis.repairs.habits import Habits
from dap_asp.language.program import Program
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.outline import ORDERINGS, Atom, Outline, is_name
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.similar_names import similar_predicates
from dap_asp.language.syntax.tree import Role
from dap_asp.stepping.computation import Computation
from dap_asp.values.results import Suspect
from dap_asp.values.words import listed, shortened

_LONGEST_LIST = 100
_ARITHMETIC = {"..", "+", "*", "/", "\\", "**"}  # a minus before a name may be its sign

# On the scale of the edits' costs.
_CONSTANT = 0.5
_BASE_CASE = 2.5
_SPELLING = 3.0
_INPUT = 3.5
_RULE = 6.0
_CONSTRAINT = 7.0
_FURTHER_RULE = 7.5  # behind every statement that an edit cures or that looks odd


def missing_parts(computation: Computation, statements: Sequence[Candidate], wanted: Sequence[str]) -> list[Ranked]:
    """Nothing can derive the atoms `wanted`."""
    found = [*_input(statements), *_base_case(statements), *_constants(computation.program.source, statements)]
    named = {predicate for one in found for predicate in one.lacking}
    absent = [atom for atom in wanted if predicate_of(atom) not in named]
    if alike := spelt_otherwise(computation.program.source, [one.target.outline for one in statements], absent):
        reason = f"The expectation has {alike[0]}, which the program does not. It has {alike[1]}."
        found.append(Ranked(_SPELLING, Suspect("A name may be misspelt.", reason, None)))
    elif atoms := [atom for atom in absent if predicate_of(atom) not in computation.program.dependencies.derived]:
        reason = f"No rule or fact has the expected {shortened(listed(atoms), _LONGEST_LIST)} in its head."
        suspect = Suspect("A rule or a fact may be missing.", reason, None)
        found.append(Ranked(_RULE, suspect, lacking=set(map(predicate_of, atoms))))
    elif absent:
        reason = f"The expected {shortened(listed(absent), _LONGEST_LIST)} cannot be derived by any rule."
        suspect = Suspect("A rule may be missing.", reason, None)
        found.append(Ranked(_FURTHER_RULE, suspect, lacking=set(map(predicate_of, absent))))
    return found


def missing_constraint(case: str) -> Ranked:
    reason = f"No rule excludes the unwanted answer set of {case}."
    return Ranked(_CONSTRAINT, Suspect("A constraint may be missing.", reason, None))


def _mentioning(
    statements: Sequence[Candidate], is_wanted: Callable[[Atom, Target], bool]
) -> dict[Signature, Candidate]:
    """The predicates of such atoms in the statements with a bearing, each with its nearest. The nearest come first."""
    found: dict[Signature, Candidate] = {}
    for statement in sorted(statements, key=lambda one: one.remoteness):
        target = statement.target
        for atom in target.outline.atoms if target.remoteness is not None else ():
            if is_wanted(atom, target):
                found.setdefault(atom.predicate, statement)
    return found


def _input(statements: Sequence[Candidate]) -> Iterator[Ranked]:
    if readers := _mentioning(statements, _lacks_a_definition):
        first = next(iter(readers.values()))
        reason = f"Nothing defines {listed(readers)}, on which {first.target.place} depends."
        suspect = Suspect("A rule or an input file may be missing.", reason, None)
        yield Ranked(_INPUT + 2 * first.remoteness, suspect, lacking=readers)


def _lacks_a_definition(atom: Atom, target: Target) -> bool:
    """And neither its own name nor that in a head looks misspelt. Under `not`, only a constraint asks for it."""
    habits = target.habits
    if atom.predicate in habits.defined or (atom.is_negated and not target.outline.is_constraint):
        return False
    others = habits.defined if habits.mentions[atom.predicate] == 1 else habits.oddities.strays
    return not similar_predicates(atom.predicate, sorted(others))


def _base_case(statements: Sequence[Candidate]) -> Iterator[Ranked]:
    if definers := _mentioning(statements, _cannot_start):
        first = next(iter(definers.values()))
        reason = f"Nothing starts the recursion of {listed(definers)} at {first.target.place}."
        suspect = Suspect("A base case may be missing.", reason, None)
        yield Ranked(_BASE_CASE + first.remoteness, suspect, lacking=definers)


def _cannot_start(atom: Atom, target: Target) -> bool:
    return atom.is_derived and atom.predicate in target.habits.oddities.without_base_case


def _constants(source: Program, statements: Sequence[Candidate]) -> Iterator[Ranked]:
    near = (one for one in statements if one.target.remoteness is not None and not source.dialect.is_translated)
    for statement in sorted(near, key=lambda one: one.remoteness):
        target = statement.target
        known = {*source.consts, *source.const_statements, *target.parameters}
        known |= {name for name, meant in target.habits.oddities.misspelt_constants.items() if meant in known}
        for name in (name for name in _names_as_numbers(target.outline, target.habits) if name not in known):
            reason = f"{name} stands for a number at {target.place}, but no #const or `-c {name}=…` defines it."
            yield Ranked(_CONSTANT + statement.remoteness, Suspect("A #const may be missing.", reason, None))
            return


def _names_as_numbers(outline: Outline, habits: Habits) -> Iterator[str]:
    """Those in arithmetic, and those in a bound or an ordering that are no argument of any atom."""
    words, atoms = ["", *outline.words, ""], {atom.name for atom in outline.atoms}
    bounds = outline.bound_tokens
    for index, word in enumerate(outline.words if "&" not in outline.text else ()):
        before, after = words[index], words[index + 2]
        if not is_name(word) or index in atoms or after == "(":
            continue
        is_computed = after == "-" or not _ARITHMETIC.isdisjoint([before, after])
        is_compared = index in bounds or not ORDERINGS.isdisjoint([before, after])
        if is_computed or (is_compared and not any(word in constants for constants in habits.constants.values())):
            yield word


def impossible_requirements(computation: Computation) -> list[str]:
    """The expected atoms that the grounder has ruled out."""
    program = computation.program
    possible = program.instances.possible
    wanted = (requirement.symbol for requirement in computation.solver.expectation.required if requirement.value)
    absent = [program.symbols[atom] for atom in wanted if atom >= len(possible) or not possible[atom]]
    if any(one.rule.role is Role.SHOW for one in program.source.directives):  # then they may be terms
        absent = [atom for atom in absent if predicate_of(atom) in program.grounder.defined]
    return absent
