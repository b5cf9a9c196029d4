"""The program with a switch on every constraint and bound, for near misses and conflicts."""

from collections.abc import Collection, Iterable, Sequence

import clingo
import numpy as np

from dap_asp.backend.control.search import GiveUp, Search, SearchResult, configure, new_solver
from dap_asp.backend.encoding.assumptions import Requirement
from dap_asp.backend.encoding.bridges import Bridges
from dap_asp.backend.encoding.formulas import TOP, Element
from dap_asp.backend.encoding.instances import Encoding, read_model
from dap_asp.backend.encoding.minimality import check_answer_sets
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.solving.demands import Demand, DemandKind, Switches
from dap_asp.engine.aggregates import Operation
from dap_asp.engine.arrays import EMPTY, NONE, Bools, Ints, chunks, ints, mask_of, where
from dap_asp.engine.guides import Guide
from dap_asp.engine.literals import TRUE, Reading, sign_of
from dap_asp.values.errors import Interrupted

_IMPROVEMENTS = "10"
_LEAST_EFFORT = 1000


# What a near miss would rather keep. A violated constraint is the plainest thing to be led to.
_PRIORITIES = {
    DemandKind.RULE: 3,
    DemandKind.EXPECTATION: 2,
    DemandKind.OPPOSITES: 1,
    DemandKind.BOUND: 1,
    DemandKind.THEORY: 1,
    DemandKind.CONSTRAINT: 0,
}


class Relaxed:
    """The instances `optional` get a switch too. With `rules`, it has only their instances."""

    def __init__(
        self,
        program: GroundProgram,
        requirements: Sequence[Requirement],
        give_up: GiveUp,
        optional: Ints = EMPTY,
        rules: Collection[int] | None = None,
    ) -> None:
        self._program = program
        self._singles: dict[Demand, int] = {}
        plain_constraints: list[Switches] = []
        table, instances = program.table, program.instances
        self._atom_count = table.atom_count
        self._any_answer_set = Reading.between(instances.facts, instances.possible)
        reachable = program.reachable.copy()  # the other instances are left out
        if rules is not None:
            reachable &= np.isin(table.rules, list(rules))
        switched = mask_of(optional, len(table))
        bridges = Bridges(program) if program.source.theory_atoms else None
        self.has_facts = not (len(optional) or bridges or program.grounder.is_beyond_clingo)
        self._given = instances.facts if self.has_facts else mask_of(EMPTY, table.atom_count)
        self._atoms = where(instances.possible & ~self._given)
        self.control = bridges.control if bridges else new_solver()
        with self.control.backend() as backend:
            self._encoding = encoding = Encoding(program, backend)
            if self.has_facts:  # then it does not matter what derives them
                encoding.take_as_given(instances.facts)
                reachable &= (table.heads == NONE) | ~instances.facts[table.heads]
            is_plain = reachable & table.is_plain & ~switched & (bridges is None)
            for ids in chunks(table.in_order(is_plain)):
                if give_up():
                    raise Interrupted
                encoding.add_plain(ids[~table.is_constraint[ids]])
                if len(constraints := ids[table.is_constraint[ids]]):
                    switches = encoding.free_atoms(len(constraints))
                    plain_constraints.append(Switches.of_constraints(constraints, switches))
                    encoding.add_plain(constraints, switches)
            for instance in table.in_order(reachable & ~is_plain).tolist():
                if give_up():
                    raise Interrupted
                kind = self._kind(instance) or (DemandKind.RULE if switched[instance] else None)
                encoding.add(instance, kind and self._switch(Demand(kind, instance)))
                if bridges and bridges.is_head(instance):
                    guard = [] if bridges.is_domain(instance) else [-self._switch(Demand(DemandKind.THEORY, instance))]
                    bridges.impose(instance, encoding.all_of([*encoding.body(instance, encoding.atom), *guard]))
            for atom in encoding.with_opposites():
                encoding.forbid_opposites(atom, self._switch(Demand(DemandKind.OPPOSITES, atom)))
            shown = encoding.shown_terms() if any(requirement.is_term for requirement in requirements) else {}
            for requirement in requirements:
                holds = encoding.required_literal(requirement, shown)
                switch = self._switch(Demand(DemandKind.EXPECTATION, requirement.symbol, requirement.value))
                backend.add_rule([], [-switch, encoding.negation(holds) if requirement.value else holds])
            self.switches = Switches.joined(*plain_constraints, Switches.of(self._singles))
            for kind, priority in _PRIORITIES.items():
                lifting = -self.switches.literals[self.switches.kinds == kind]
                backend.add_minimize(priority, [(literal, 1) for literal in lifting.tolist()])
        self.size = len(encoding.instances)
        self._bridges = bridges  # it holds the theory, which the Control does not keep alive
        if bridges:
            bridges.connect(encoding)
        check_answer_sets(self.control, program, encoding)

    def follow(self, program: GroundProgram) -> None:
        """Summarised rules have been listed. They are settled, so the solver needs none of their instances."""
        if program is not self._program:
            self._program = program
            self._encoding.read_from(program)

    def literal(self, atom: int) -> int:
        """An atom that only such a listing has brought is impossible."""
        return self._encoding.atom(atom) if atom < self._atom_count else -TOP

    def assumptions_for(self, true: Ints, false: Ints) -> list[int]:
        unsettled = true[~self._program.instances.facts[true]] if self.has_facts else true
        return [*map(self.literal, unsettled.tolist()), *(-self.literal(atom) for atom in false.tolist())]

    def _kind(self, instance: int) -> DemandKind | None:
        table, encoding = self._program.table, self._encoding
        if table.is_constraint[instance]:
            return DemandKind.CONSTRAINT
        constraint = int(table.head_constraints[instance])
        if constraint == NONE or encoding.is_unbounded(constraint):
            return None
        if encoding.operation(constraint) != Operation.DISJUNCTS:
            return DemandKind.BOUND
        # A head such as `not a`, or a disjunction whose conditions can all fail, also forbids.
        elements = (element for group in encoding.groups(constraint) for element in group.elements)
        return None if any(map(self._can_always_be_derived, elements)) else DemandKind.BOUND

    def _can_always_be_derived(self, element: Element) -> bool:
        if sign_of(element.subject) or element.subject == TRUE:
            return False
        condition = [code for code in element.condition if code != TRUE]
        return not condition or bool(self._any_answer_set.truth(ints(condition)).sure.all())

    def _switch(self, demand: Demand) -> int:
        """The literal that lifts the demand. The solver tries false first, so a demand is off unless assumed."""
        self._singles[demand] = self._encoding.free_atom()
        return -self._singles[demand]

    def any_active(self, ids: Ints) -> int:
        """A literal that holds if one of the instances is active."""
        with self.control.backend() as backend:
            encoding = self._encoding
            encoding.backend = backend
            return encoding.any_of(encoding.all_of(encoding.body(instance, self.literal)) for instance in ids.tolist())

    def solve(
        self, assumptions: Iterable[int], give_up: GiveUp, found: list[Bools] | None = None, limit: int | None = None
    ) -> SearchResult:
        """`limit` is on the solver's conflicts."""
        configure(self.control, solve_opt_mode="ignore", solve_models="1", solve_solve_limit=str(limit or "umax"))
        return self._search(list(assumptions), give_up, found)

    @property
    def conflicts(self) -> int:
        """Those that the solver met in its last search."""
        return int(self.control.statistics["solving"]["solvers"]["conflicts"])

    def _search(self, assumptions: list[int], give_up: GiveUp, found: list[Bools] | None) -> SearchResult:
        def read(last: clingo.Model) -> None:
            if found is not None:
                true = read_model(last, self._atoms, self._program.table.atom_count)
                true[: self._atom_count] |= self._given
                found[:] = [true]

        return Search(self.control, assumptions).finish(give_up, read)

    def near_miss(self, assumptions: list[int], effort: int, give_up: GiveUp) -> Bools | None:
        """The interpretation with the fewest violations that the effort finds, or else the first one after it."""
        found: list[Bools] = []
        limit = str(max(effort, _LEAST_EFFORT))
        # Working up from cores is quick when few demands are to blame, but has nothing to show until it is done.
        configure(self.control, solve_opt_mode="opt", solve_models="0", solve_solve_limit=limit)
        # Without `disjoint`, shrinking a thousand separate cores takes a hundred times as long as finding them.
        configure(self.control, solver_opt_strategy="usc,oll,disjoint", solver_opt_usc_shrink="exp")
        configure(self.control, solver_opt_heuristic="sign")
        if not self._search(assumptions, give_up, found).exhausted:
            configure(self.control, solver_opt_strategy="bb", solve_models=_IMPROVEMENTS)
            if self._search(assumptions, give_up, found).satisfiable is None and not found:
                self.solve(assumptions, give_up, found)
        configure(self.control, solver_opt_heuristic="no")
        return found[0] if found else None


def guide_of_near_miss(program: GroundProgram, true: Bools) -> Guide:
    """The grounder drops the atoms of a choice whose bounds cannot be met. What then goes wrong is not to blame."""
    guide, table, dependencies = Guide(program.table, true), program.table, program.dependencies
    ids = where(guide.active & ~guide.fits & ~table.is_constraint)
    owners, atoms = table.derivable(ids)
    culprits = program.instances.distinct_rules(ids[owners[~program.instances.possible[atoms]]])
    lacking = dependencies.downstream(predicate for rule in culprits for predicate in dependencies.derives[rule])
    guide.excused[[rule for rule, used in dependencies.uses.items() if used & lacking and rule not in culprits]] = True
    return guide
