"""Why the grounder made no instance: the body is grounded one literal at a time, until nothing is left."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.markers.templates import Namer, Template, unpool_literal
from dap_asp.backend.rows.dependencies import predicates_in
from dap_asp.engine.arrays import Ints, where
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import equation, has_anonymous, is_pattern
from dap_asp.language.syntax.tree import POSITIVE, RESERVED, Aggregate, Kind, Literal, Part, Term, unpool
from dap_asp.language.syntax.variables import newly_bound, variables_in

_MOST_ROWS = 3
_FEW_ROWS = 100  # up to so many, their values select the atoms for the next goal


class Subgoal(NamedTuple):
    part: Part
    is_head: bool = False  # an equation between an argument of the head and the wanted value
    term: Term | None = None  # set if the goal only asks for this term to have a value


class Blocker(NamedTuple):
    goal: Subgoal
    bindings: list[dict[str, str]]  # some of the ways in which the goals before it hold
    undefined: str | None  # the operation that clingo could not evaluate
    unmet: int  # the goals that were not reached
    has_more_bindings: bool


def head_goals(template: Template, wanted: Term) -> Iterator[list[Subgoal]]:
    """For each head atom of the wanted predicate, what has to hold for it to be the wanted atom."""
    head = template.rule.head
    options: list[tuple[Literal | None, Sequence[Literal]]] = [(head, ())] if isinstance(head, Literal) else []
    options += [(one.subject, one.condition) for one in head.elements] if isinstance(head, Aggregate) else []
    for subject, condition in options:
        for atom in unpool(subject.term) if subject and subject.is_atom and subject.sign == POSITIVE else ():
            if atom.predicate == wanted.predicate:
                pairs = zip(atom.arguments, wanted.arguments, strict=True)
                equations = [Subgoal(equation(mine, value), True) for mine, value in pairs if not value.variables]
                yield equations + [Subgoal(unpool_literal(literal)[0]) for literal in condition]


def body_goals(template: Template) -> list[Subgoal]:
    """What the grounder needs for an instance. Negative literals need only a value."""
    goals, terms = [], []
    for part in template.rule.parts:
        if isinstance(part, Aggregate):
            terms += [guard.term for guard in part.guards]
            if part is not template.rule.head and not part.sign and any(one.relation == "=" for one in part.guards):
                goals.append(Subgoal(part))
        elif part is template.rule.head or (part.is_atom and part.sign):
            terms += part.term.arguments
        else:
            goals.append(Subgoal(part))
    defined = [
        Subgoal(equation(term, term), term=term) for term in terms if not is_pattern(term) and not has_anonymous(term)
    ]
    return [*map(Subgoal, template.hidden), *goals, *defined]


class _Atoms:
    """It gives a scratch grounding the atoms that a question touches, and no others."""

    def __init__(self, program: GroundProgram, grounding: Grounding, call: int | None = None) -> None:
        """With a call of the grounder, it has only the atoms that were known then."""
        self._program, self._grounding = program, grounding
        self._missing = program.instances.possible.copy()
        if call is not None:
            self._missing[where(program.grounder.late_atoms.calls[: len(self._missing)] > call)] = False

    def add_all(self, predicates: Collection[Signature]) -> None:
        self._add(where(self._program.instances.atoms_of(predicates)))

    def add_matching(self, pattern: Term, values: Mapping[str, Collection[str]]) -> None:
        self._add(self._program.arguments.matching(pattern, values))

    def _add(self, atoms: Ints) -> None:
        if len(atoms := atoms[self._missing[atoms]]):
            self._missing[atoms] = False
            is_fact, texts = self._program.instances.facts[atoms], self._program.as_source
            facts, others = texts(atoms[is_fact]), texts(atoms[~is_fact])
            self._grounding.ground("".join([*(f"{one}." for one in facts), *(f"#external {one}." for one in others)]))


class Prober:
    """It grounds over the atoms that the real grounding found possible."""

    def __init__(self, program: GroundProgram, call: int | None = None) -> None:
        """With a call of the grounder, only over those that were known then."""
        self._program, self._call = program, call
        self._scratch: tuple[Grounding, _Atoms] | None = None
        self._stages = 0

    def members_deriving(self, template: Template, wanted: Term) -> set[int]:
        """The members of a family whose constants do not rule out the wanted atom as their head."""
        constants, row = set(template.variables[len(template.own) :]), template.hidden[0]
        grounding, name = self._program.evaluator.scratch(), f"{RESERVED}member"
        statements = [template.family.as_facts() if template.family else ""]
        for goals in head_goals(template, wanted):
            tests = [one.part for one in goals if one.is_head and constants >= {*variables_in(one.part.all_terms())}]
            statements.append(f"{name}({template.variables[-1]}) :- {'; '.join(map(str, [row, *tests]))}.")
        self._program.evaluator.watchdog().run(lambda: grounding.ground("".join(statements)))
        return {int(number) for (number,) in grounding.rows(name, 1)}

    def blocker(self, template: Template, goals: Sequence[Subgoal]) -> Blocker | None:
        """The first goal that leaves no values for the variables."""
        return self._program.evaluator.watchdog().run(lambda: self._blocker(template, list(goals)))

    def _blocker(self, template: Template, goals: list[Subgoal]) -> Blocker | None:
        grounding, atoms = self._scratch or self._new_scratch(self._call)
        self._scratch = None  # after an error it is of no more use
        literals = [goal.part.term for goal in goals if isinstance(goal.part, Literal)]
        names = {*template.variables, *variables_in(literals)}
        bound: list[str] = []
        previous, rows, blocker = "#true", [list[str]()], None
        while not blocker and (step := _next_goal(goals, bound, names, self._firmness)):
            goal, new = step
            goals.remove(goal)
            if isinstance(part := goal.part, Literal) and part.is_atom and part.term.kind is Kind.FUNCTION:
                columns = zip(bound, zip(*rows, strict=True), strict=True) if len(rows) < _FEW_ROWS else ()
                atoms.add_matching(part.term, {name: set(values) for name, values in columns})
            else:
                atoms.add_all(predicates_in([part]))
            self._stages += 1
            name = f"{RESERVED}stage{self._stages}"
            stage = f"{name}({','.join(['0', *bound, *new])})"
            grounding.messages.clear()
            grounding.ground(f"#external {stage} : {previous}; {goal.part}.")
            if not (found := grounding.rows(name, 1 + len(bound) + len(new), _FEW_ROWS)):
                undefined = [text.split()[-1] for text in grounding.messages if "undefined" in text]
                blocker = Blocker(
                    goal,
                    [dict(zip(bound, row, strict=True)) for row in rows[:_MOST_ROWS]],
                    next(iter(undefined), None),
                    len(goals),
                    len(rows) > _MOST_ROWS,
                )
            previous, rows, bound = stage, [row[1:] for row in found], bound + new
        self._scratch = grounding, atoms
        return blocker

    def _new_scratch(self, call: int | None) -> tuple[Grounding, _Atoms]:
        grounding = self._program.evaluator.scratch()
        return grounding, _Atoms(self._program, grounding, call)

    def later_matches(self, pattern: Term, bindings: Sequence[dict[str, str]]) -> list[int]:
        """The atoms that match with one of the bindings, and that came after the call."""
        program, name = self._program, f"{RESERVED}later"
        grounding, known = self._new_scratch(None)
        known.add_all([pattern.predicate])
        atoms = (Namer("A").term(pattern.substitute(values), anonymous=True) for values in bindings)
        text = "".join(f"#external {name}({atom}) : {atom}." for atom in atoms)
        program.evaluator.watchdog().run(lambda: grounding.ground(text))
        found = (program.atom(atom) for (atom,) in grounding.rows(name, 1, _MOST_ROWS))
        return [atom for atom in found if atom and program.grounder.late_atoms.is_later(atom, self._call or 0)]

    def _firmness(self, goal: Subgoal) -> int:
        """Input is more likely to be as intended than what rules derive, so a join starts there."""
        program, predicates = self._program, predicates_in([goal.part])
        if not predicates & program.dependencies.derived:
            return 2
        if any(predicates & recursive for recursive in program.dependencies.recursion.values()):
            return 0
        atoms = program.instances.atoms_of(predicates) & program.instances.possible
        return int(program.instances.facts[atoms].all())


def _next_goal(
    goals: list[Subgoal], bound: list[str], names: set[str], firmness: Callable[[Subgoal], int]
) -> tuple[Subgoal, list[str]] | None:
    """Tests first, then literals that share a variable with what is bound, so that joins stay small."""
    ready = [(goal, sorted(new)) for goal in goals if (new := newly_bound(goal.part, set(bound), names)) is not None]

    def cost(option: tuple[Subgoal, list[str]]) -> float:
        goal, new = option
        is_equation = isinstance(goal.part, Literal) and goal.part.term.kind is Kind.COMPARISON
        ranges = any(one.name == ".." for term in goal.part.all_terms() for one in term.walk())
        if goal.is_head or not new or (is_equation and not ranges):
            return 0 if goal.is_head else 1
        return (2 if set(variables_in(goal.part.all_terms())) & set(bound) else 3) - firmness(goal) / 4

    return min(ready, key=cost, default=None)
