"""Moves. Each returns the stop that it leads to."""

from collections.abc import Iterable

from dap_asp.session.debugger.part import DebuggerPart
from dap_asp.stepping.proposals import Proposal
from dap_asp.values.options import Options, PathLike
from dap_asp.values.states import Stop


class Moves(DebuggerPart):
    def enter(self) -> Stop:
        return self._described(self.workspace.launch_so_far.enter())

    def stay(self, reason: str) -> Stop:
        """A stop in the current state, after a move that failed or a worker that died."""
        stepper = self.workspace.launch_so_far.stepper
        return self._described(stepper.goto(stepper.node, reason))

    def stay_after_failed_restart(self) -> Stop:
        launch = self.workspace.launch_so_far
        stop = launch.stepper.arrive(launch.stepper.node, Stop("restart", remark="not restarted"), is_news=False)
        return stop._replace(description=launch.description())

    def next(self) -> Stop:
        return self._described(self.stepper.next())

    def step(self, instance: int, true: Iterable[str] = (), false: Iterable[str] = ()) -> Stop:
        return self._described(self.stepper.take(self._prepared(instance, true, false)))

    def pick(self, instance: int, true: Iterable[str] = (), false: Iterable[str] = ()) -> Stop:
        return self._described(self.stepper.select(self._prepared(instance, true, false)))

    def _prepared(self, instance: int, true: Iterable[str], false: Iterable[str]) -> Proposal:
        return self.stepper.prepare(self.launch.instance(instance), self.launch.values(true, false))

    def focus(self, rule: int) -> Stop:
        return self._described(self.stepper.focus(self.launch.rule(rule)))

    def set_value(self, atom: str, value: bool) -> list[str]:
        """Returns why earlier choices for the proposed step were given up."""
        return self.stepper.set_value(self.program.atom_text(atom), value)

    def step_out(self) -> Stop:
        return self._described(self.stepper.step_out())

    def jump(self, rules: Iterable[int], filter: str = "", instances: Iterable[int] = ()) -> Stop:
        return self._described(self.launch.jump(rules, filter, instances))

    def run(self, at_first: bool = False) -> Stop:
        """F5. At the end, where that leads nowhere, the reason is `end`."""
        if self.stepper.stop.reason == "pause":
            self.stepper.settle_for_best()
        return self._described(self.stepper.run(at_first) or Stop("end"))

    def proceed(self) -> Stop:
        """Go on with the move that was paused."""
        return self._described(self.stepper.unfinished() or Stop("end"))

    def current_stop(self) -> Stop:
        return self._described(self.stepper.stop)

    def back(self) -> Stop:
        return self._described(self.stepper.back())

    def reverse(self) -> Stop:
        return self._described(self.stepper.reverse())

    def goto(self, node: int) -> Stop:
        return self._described(self.stepper.goto(self.launch.node(node)))

    def restart_frame(self, frame: int | None) -> Stop:
        return self._described(self.stepper.goto(self.launch.frame(frame), "restart"))

    def restart(self, options: Options | None = None) -> Stop:
        return self._described(self.workspace.launch_so_far.restart(options))

    def resume(self, path: PathLike) -> Stop:
        return self._described(self.launch.resume(path))

    def expect(self, literals: Iterable[str] = (), file: PathLike | None = None) -> Stop:
        return self._described(self.launch.expect(literals, file))

    def reject(self, literals: Iterable[str] = ()) -> Stop:
        return self._described(self.launch.reject(literals))

    def save(self, path: PathLike) -> None:
        self.launch.save(path)
