"""What the debugger says of its own accord: warnings at the moment they hold, and how a computation ends."""

from collections.abc import Sequence

from dap_asp.backend.encoding.assumptions import Requirement, unmet_among
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.solving.solver import Verdict
from dap_asp.engine.arrays import Bools, Ints, starts_of_runs, where
from dap_asp.engine.steps import Status
from dap_asp.engine.support import supporters
from dap_asp.engine.tree import Node
from dap_asp.explanation.snapshots import move_name
from dap_asp.explanation.whynot import WhyNot
from dap_asp.runtime.monitor import Category
from dap_asp.stepping.breakpoints import Breakpoint
from dap_asp.stepping.comparison import Comparison
from dap_asp.stepping.computation import Computation
from dap_asp.values.advice import given
from dap_asp.values.states import Stop, StopKind
from dap_asp.values.words import counted, shortened, values_line

NOT_OPTIMISED = f"the first answer set found, not optimised; {given('optimize')} for an optimal one"
_MOST_PRINTED = 300
_MOST_SORTED = 50_000
_MOST_WARNINGS = 5
_LONGEST_LITERALS = 200


def cost_line(cost: list[int], remark: str) -> str:
    return f"Cost: {' '.join(map(str, cost))} ({remark})" if cost else ""


def shown_symbols(program: GroundProgram, true: Bools, most: int | None = None) -> tuple[list[str], int]:
    """What clingo would print for the interpretation, and how many symbols that is in all."""
    shown = program.shown(true)
    texts = program.sorted_names(shown)[:most] if len(shown) <= _MOST_SORTED else program.symbols.texts(shown[:most])
    return texts, len(shown)


def unmet_requirements(computation: Computation, true: Bools) -> list[Requirement]:
    return unmet_among(computation.program, computation.solver.expectation.required, true)


class Announcer:
    def __init__(self, computation: Computation) -> None:
        self._computation = computation
        self._said: dict[str, list[Node]] = {}
        self._comparison = Comparison(computation)
        self.is_terse = False  # for a run that is summed up at its end

    def _is_said(self, path: Sequence[Node], topic: str) -> bool:
        return any(node.depth < len(path) and path[node.depth] is node for node in self._said.get(topic, ()))

    def _warn_once(self, path: Sequence[Node], topic: str, text: str) -> None:
        """Once on a branch."""
        if not self._is_said(path, topic):
            self._said.setdefault(topic, []).append(path[-1])
            self._say(text, "warning")

    def _say(self, text: str, category: Category = "console") -> None:
        if not self.is_terse:
            self._computation.monitor.output(text, category)

    def forget(self) -> None:
        self._said.clear()

    def announce(
        self, path: Sequence[Node], status: Status, violated: Ints, at_end: bool, is_news: bool
    ) -> Stop | None:
        """Returns a stop if the end itself is a reason for one."""
        computation, node = self._computation, path[-1]
        verdict, program = computation.verdicts.verdict(node), computation.program
        self.on_verdict(path, verdict)
        for instance in violated[starts_of_runs(program.table.rules[violated])][:_MOST_WARNINGS].tolist():
            brief = program.instance(instance).brief(computation.state(node).true)
            text = (
                f"{program.place_of(instance)}: this instance is violated, and no later step can change that: {brief}"
            )
            self._warn_once(path, f"rule {program.rule_of(instance)}", text)
        if not at_end or not is_news:
            return None
        if not self.is_terse:
            self._say(self.ending(node, status))
        if verdict.failed is (status is Status.SUCCEEDED):
            finding = "finds no answer set" if verdict.failed else "finds an answer set"
            text = f"The debugger and clingo disagree: clingo {finding} that extends this state. One of them has a bug."
            computation.monitor.output(text, "warning")
        if status is Status.STUCK and computation.state(node).is_complete:
            return self._on_theory(node)
        return self._on_expectation(path) or self._on_unwanted(node) if status is Status.SUCCEEDED else None

    def _on_unwanted(self, node: Node) -> Stop | None:
        computation = self._computation
        failure = computation.inputs.tested and computation.inputs.tested.failure
        if (
            computation.unwanted is None
            or not failure
            or unmet_among(computation.program, computation.unwanted, computation.state(node).true)
        ):
            return None
        has_literals = failure.unwanted and failure.unwanted.values
        cause = f"it has {shortened(str(failure.unwanted), _LONGEST_LITERALS)}" if has_literals else failure.text
        return Stop("exception", f"This answer set is unwanted: {cause}.", kind=StopKind.UNWANTED)

    def _on_theory(self, node: Node) -> Stop:
        """Points at the last theory atom that was derived."""
        program, state = self._computation.program, self._computation.state(node)
        atoms = where(program.instances.atoms_of(program.theory_atoms) & state.true)
        derivers = supporters(program.table, state.applied, atoms)
        cause = int(derivers[-1]) if len(derivers) else None
        text = "The theory has no values that satisfy all the theory atoms of this state."
        return Stop("exception", text, kind=StopKind.THEORY_CONFLICT, cause=cause, remark="theory conflict")

    def on_verdict(self, path: Sequence[Node], verdict: Verdict) -> None:
        self._comparison.make_once()
        topic, known = "failed" if verdict.failed else "off course", self._computation.verdicts.known
        if verdict.has_conflict and not self._is_said(path, topic):
            origin = next(
                one for one in path if (seen := known(one)) and seen.has_conflict and seen.failed == verdict.failed
            )
            wanted = "answer set" if verdict.failed else "answer set that meets the expectation"
            if origin.parent is None:
                text = f"The program has no {wanted}. {self._computation.program.source.planner_remark}".strip()
            elif (before := known(origin.parent)) and before.final:
                remark = ": the computation has failed" if verdict.failed else ""
                text = f"After {move_name(origin)}, no {wanted} is left{remark}."
            else:
                text = f"There is no {wanted} that extends this state."
            advice = " If you continue, the debugger stops at a rule that is violated." if verdict.guide else ""
            self._warn_once(path[: origin.depth + 1], topic, f"{text}{advice} `conflict` explains it.")
        if verdict.guide is None and (not verdict.final or verdict.has_conflict):
            cause = (
                "No interpretation comes close to an answer set"
                if verdict.final
                else verdict.problem or "The solver is still working"
            )
            self._warn_once(path, cause, f"{cause}, so the proposed steps may not lead to an answer set.")

    def ending(self, node: Node, status: Status) -> str:
        computation = self._computation
        program, state = computation.program, computation.state(node)
        if status is Status.STUCK and state.is_complete:
            return "The computation is stuck: the theory has no values that satisfy its theory atoms."
        if status is Status.STUCK:
            active = counted(int(state.active_counts.sum()), "active instance")
            return f"The computation is stuck: {active} cannot be applied."
        if status is Status.UNSTABLE:
            atoms = ", ".join(program.sorted_names(computation.unfounded_sets(node)[0]))
            return f"Nothing is left to apply, but {{{atoms}}} is unfounded, so this is not an answer set."
        values = values_line(computation.verdicts.verdict(node).values)
        symbols, total = shown_symbols(program, state.true, 0 if computation.options.clingo.is_quiet else _MOST_PRINTED)
        more = f" … and {total - len(symbols):,} more; `answer` prints all" if total > len(symbols) else ""
        return "\n".join(
            filter(
                None,
                [f"Answer set: {' '.join(symbols) if total else '(nothing is shown)'}{more}", values, self.cost(node)],
            )
        )

    def cost(self, node: Node) -> str:
        computation = self._computation
        if not (cost := computation.program.cost(true := computation.state(node).true)):
            return ""
        verdict, first = computation.verdicts.verdict(node), computation.verdicts.known(computation.tree.root)
        if not computation.options.optimizes:
            remark = NOT_OPTIMISED
        elif first and first.final and first.guide and not first.has_conflict and not first.is_cut_short:
            best = computation.program.cost(first.guide.true)
            remark = "optimal" if best == cost else f"not optimal: the best is {' '.join(map(str, best))}"
            remark += " under the expectation" if computation.solver.expectation.required else ""
        else:
            is_best = (
                verdict.final and not verdict.is_cut_short and verdict.guide and (verdict.guide.true == true).all()
            )
            remark = "optimal for the choices made" if is_best else "not known to be optimal"
        return cost_line(cost, remark)

    def _on_expectation(self, path: Sequence[Node]) -> Stop | None:
        computation, node = self._computation, path[-1]
        program, state = computation.program, computation.state(node)
        if extra := [
            requirement.symbol
            for requirement in computation.solver.expectation.preferred
            if state.true[requirement.symbol]
        ]:
            names = ", ".join(program.symbols[atom] for atom in extra[:_MOST_WARNINGS])
            self._say(f"It has {counted(len(extra), 'atom')} beyond the expected facts: {names}", "warning")
        if not (unmet := unmet_requirements(computation, state.true)):
            return None
        why_not, texts = WhyNot(computation.snapshot(node)), []
        for requirement in unmet[:_MOST_WARNINGS]:
            name = program.symbols[requirement.symbol]
            texts.append(
                f"Expected {name}, but nothing derives it."
                if requirement.value
                else f"Did not expect {name}, but it holds."
            )
            if self.is_terse:
                continue
            entry = (
                None if requirement.is_term else why_not.atom(name) if requirement.value else why_not.why.answer(name)
            )
            self._say(f"{texts[-1]}\n{entry}" if entry else texts[-1], "warning")
        return Stop("exception", " ".join(texts), kind=StopKind.UNMET_EXPECTATION)

    def unreached(self, node: Node, breakpoints: Sequence[Breakpoint]) -> None:
        state = self._computation.state(node)
        for one in breakpoints:
            if one.rule is not None and not state.applied_counts[one.rule] and not state.active_counts[one.rule]:
                is_constraint = self._computation.program.source.is_constraint(one.rule)
                cause = "the constraint was never violated" if is_constraint else "its rule had no instance to apply"
                text = f"The breakpoint at {one.place} was never reached: {cause}. `whynot {one.place}` says why."
                self._computation.monitor.output(text, "console" if is_constraint else "warning")
