"""DLV's queries: for which values the body holds in some answer set, and in all."""

import clingo

from dap_asp.backend.control.search import Search, configure, until_interrupted
from dap_asp.backend.encoding.assumptions import Assumed
from dap_asp.backend.solving.solver import Solver
from dap_asp.backend.solving.tabled import TableSolver
from dap_asp.engine.arrays import Bools
from dap_asp.language.syntax.tree import Role
from dap_asp.language.syntax.variables import variables_in
from dap_asp.values.results import Query


def query_of(solver: Solver) -> Query | None:
    """As in DLV, the last query counts. Under `optimize`, so do only the optimal answer sets."""
    program, source = solver.program, solver.program.source
    rules = [number for number, one in enumerate(source.directives, source.rule_count) if one.rule.role is Role.QUERY]
    if not rules:
        return None
    ids, text = program.block(rules[-1]).tolist(), source.text(rules[-1])
    table = TableSolver(program, ["--opt-mode=ignore"], ids)
    literals: dict[tuple[tuple[str, str], ...], list[int]] = {}
    for instance, literal in zip(ids, table.literals, strict=True):
        literals.setdefault(tuple(program.instance(instance).bindings.items()), []).append(literal)
    check, found = until_interrupted(program.monitor, "Answering the query"), list[Bools]()
    with solver.alone(check):
        solver.original.solve(program, Assumed(), check, found.append)
    if not found:
        is_ground = not variables_in(source.written(rules[-1]).all_terms())
        return Query(text, [], [{}] if is_ground else list(map(dict, literals)))
    if solver.original.optimizes and (best := program.cost(found[-1])):
        configure(table.control, solve_opt_mode=f"enum,{','.join(map(str, best))}")
    seen: set[tuple[object, bool]] = set()  # each binding with the values that some answer set gives its body

    def note(model: clingo.Model) -> bool:
        seen.update((key, any(map(model.is_true, own))) for key, own in literals.items())
        return False

    def look(assumptions: list[int]) -> None:
        Search(table.control, assumptions, note).finish(check)

    for key, own in literals.items():
        for literal in own:
            if (key, True) not in seen:
                look([literal])
        if (key, False) not in seen:
            look([-literal for literal in own])
    brave = [dict(key) for key in literals if (key, True) in seen]
    return Query(text, brave, [dict(key) for key in literals if (key, False) not in seen])
