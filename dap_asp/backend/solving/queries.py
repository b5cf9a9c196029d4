"""DLV's queries: for which values the body holds in some answer set, and in all."""

import clingo

from dap_asp.backend.control.search import Search, configure, until_interrupted
from dap_asp.backend.solving.tabled import TableSolver
from dap_asp.language.syntax.tree import Role
from dap_asp.stepping.computation import Computation
from dap_asp.values.results import Query


def query_of(computation: Computation) -> Query | None:
    """As in DLV, the last query counts. Under `optimize`, so do only the optimal answer sets."""
    program, source = computation.program, computation.program.source
    rules = [number for number, one in enumerate(source.directives, source.rule_count) if one.rule.role is Role.QUERY]
    if not rules:
        return None
    ids = program.instances_of(rules[-1]).tolist()
    solver = TableSolver(program, ["--opt-mode=ignore"], [instance - len(program.table) for instance in ids])
    literals: dict[tuple[tuple[str, str], ...], list[int]] = {}
    for instance, literal in zip(ids, solver.literals, strict=True):
        literals.setdefault(tuple(program.instance(instance).bindings.items()), []).append(literal)
    outlook = computation.advisor.verdict(computation.advisor.inquiry(computation.tree.root))
    if outlook.failed:
        is_ground = not any(term.variables for part in source.written(rules[-1]).body for term in part.all_terms())
        return Query(source.text(rules[-1]), [], [{}] if is_ground else list(map(dict, literals)))
    if computation.options.optimizes and outlook.guide and (best := program.cost(outlook.guide.true)):
        configure(solver.control, solve_opt_mode=f"enum,{','.join(map(str, best))}")
    seen: set[tuple[object, bool]] = set()  # each binding with the values that some answer set gives its body
    check = until_interrupted(computation.monitor, "Answering the query")

    def note(model: clingo.Model) -> bool:
        seen.update((key, any(map(model.is_true, own))) for key, own in literals.items())
        return False

    def look(assumptions: list[int]) -> None:
        Search(solver.control, assumptions, note).finish(check)

    for key, own in literals.items():
        for literal in own:
            if (key, True) not in seen:
                look([literal])
        if (key, False) not in seen:
            look([-literal for literal in own])
    brave = [dict(key) for key in literals if (key, True) in seen]
    return Query(source.text(rules[-1]), brave, [dict(key) for key in literals if (key, False) not in seen])
