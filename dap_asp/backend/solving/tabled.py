"""The authority on answer sets that are not clingo's. It solves the table in place of the program's text."""

from collections.abc import Sequence

import clingo

from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.control.search import new_solver
from dap_asp.backend.encoding.assumptions import Assumed
from dap_asp.backend.encoding.instances import Encoding, read_model, solver_atom
from dap_asp.backend.encoding.minimality import check_answer_sets
from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.solving.original import Model, Original
from dap_asp.engine.arrays import Bools, where
from dap_asp.values.errors import DebuggerError
from dap_asp.values.options import Options


class TableSolver:
    """`literals` has one for each of the directives that were asked for."""

    def __init__(self, program: GroundProgram, options: Sequence[str], directives: Sequence[int] = ()) -> None:
        self.program, self.control = program, new_solver(*options)
        table, instances = program.table, program.instances
        self.atoms = where(instances.possible)[1:]
        with self.control.backend() as backend:
            self.encoding = encoding = Encoding(program, backend)
            for instance in table.in_order(program.reachable).tolist():
                encoding.add(instance)
            for atom in encoding.with_opposites():
                encoding.forbid_opposites(atom)
            for priority, weight, charging in program.costs.by_tuple():
                backend.add_minimize(priority, [(encoding.any_of(map(encoding.directive, charging)), weight)])
            backend.add_project(
                [solver_atom(atom) for atom in where(program.shown_atoms & instances.possible).tolist()]
            )
            self.shown_terms = encoding.shown_terms()
            self.literals = list(map(encoding.directive, directives))
        check_answer_sets(self.control, program, encoding)


class _TableModel(Model):
    def __init__(self, true: Bools) -> None:
        self._atoms, self.values = true, []

    def prepare(self) -> None:
        """There is nothing to print."""

    def interpretation(self, program: GroundProgram) -> Bools:
        return self._atoms


class Tabled(Original):
    _solver: TableSolver | None = None

    def start(self, grounding: Grounding) -> None:
        """clingo has checked the text, and has no more to do with it."""
        self._ready.set()

    def kept(self, model: clingo.Model) -> Model:
        assert self._solver
        return _TableModel(read_model(model, self._solver.atoms, self._solver.program.table.atom_count))

    def _assumptions(self, program: GroundProgram, assumed: Assumed) -> list[int] | None:
        if self._solver is None or self._solver.program is not program:
            self._solver = TableSolver(program, self.options)
            self._control = self._solver.control
        encoding, required_literal = self._solver.encoding, []
        with self._control.backend() as encoding.backend:
            for requirement in assumed.requirements:
                holds = encoding.required_literal(requirement, self._solver.shown_terms)
                required_literal.append(holds if requirement.value else -holds)
        return [*solver_atom(assumed.true).tolist(), *(-solver_atom(assumed.false)).tolist(), *required_literal]


def authority(grounder: Grounder, options: Options, solve_early: bool) -> Original:
    if not grounder.is_beyond_clingo:
        return Original(options, solve_early)
    if grounder.source.theory_atoms:
        raise DebuggerError("Theory atoms are not supported in a program whose FLP answer sets differ from clingo's.")
    return Tabled(options, solve_early=False)
