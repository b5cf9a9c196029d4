"""The public Python API, as docs/api.md describes it."""

from __future__ import annotations

import os
import weakref
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

from dap_asp.runtime.monitor import Monitor
from dap_asp.session.worker import Worker
from dap_asp.values import states
from dap_asp.values.errors import DebuggerError
from dap_asp.values.options import Options, PathLike
from dap_asp.values.results import Repair, Suspect
from dap_asp.values.states import Instance, Rule, State, Step, Stop

_TEXT = "(text)"

Atom = object  # a text, or a `clingo.Symbol`


def _texts(atoms: Iterable[Atom]) -> list[str]:
    """One text alone would be taken apart into its letters."""
    return [atoms] if isinstance(atoms, str) else list(map(str, atoms))


def _id(value: int | Rule | Instance) -> int:
    number = value.id if isinstance(value, Rule | Instance) else value
    if not isinstance(number, int):
        raise DebuggerError(f"A rule, an instance or the id of one is needed here, and not {value!r}.")
    return number


class Explanation:
    """A tree with `text`, `place` and `children`. It prints as in the console."""

    def __init__(self, tree: states.Explanation, unfold: Callable[[int], states.Explanation]) -> None:
        self.text, self.place = tree.text, tree.place
        self._tree, self._unfold = tree, unfold

    @cached_property
    def _opened(self) -> states.Explanation:
        return self._unfold(self._tree.fold) if self._tree.fold else self._tree

    @cached_property
    def children(self) -> list[Explanation]:
        return [Explanation(child, self._unfold) for child in self._opened.children]

    def to_dict(self) -> dict[str, Any]:
        """Returns the tree as `--json` has it."""
        return self._opened.to_dict()

    def __str__(self) -> str:
        return str(self._opened)

    def __repr__(self) -> str:
        return str(self)


class Debugger:
    """Loads and grounds a program, and stands in the empty state. The options are the launch arguments."""

    def __init__(self, program: PathLike | Sequence[PathLike] = (), *, text: str | None = None, **options: Any) -> None:
        """`text` is a further part of the program, which is in no file."""
        files = [program] if isinstance(program, str | os.PathLike) else list(program)
        texts = {} if text is None else {_TEXT: text.encode()}
        if unknown := sorted(set(options) - set(Options.__dataclass_fields__)):
            raise DebuggerError(f"There is no option {unknown[0]}. The options are the launch arguments in snake case.")
        options.update({name: _texts(options[name]) for name in ("expect", "reject") if name in options})
        given = Options([*files, *texts], contents=texts, **options)
        self._worker = Worker(Monitor())
        self._debugger = self._worker.debugger
        weakref.finalize(self, self._worker.close)
        try:
            self._debugger.open(given)
            self._debugger.moves.enter()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """End the worker process."""
        self._worker.close()

    def __enter__(self) -> Debugger:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def state(self) -> State:
        return self._debugger.views.state()

    def rules(self) -> list[Rule]:
        return self._debugger.views.rules()

    def instances(self, rule: int | Rule, filter: str = "") -> list[Instance]:
        """The active instances that are not applied yet, and those that can be applied by assuming an atom."""
        return self._debugger.views.instances(_id(rule), filter)

    def proposal(self) -> Step | None:
        """The step that `next` would take."""
        return self._debugger.views.proposal()

    def shown(self) -> list[str]:
        """The atoms and terms that `#show` selects in the current state."""
        return self._debugger.views.shown()

    def evaluate(self, expression: Atom) -> str:
        return self._debugger.questions.evaluate(str(expression))

    def query(self, body: str) -> list[dict[str, str]]:
        """Returns the values of the variables for which the body holds in the current state."""
        return self._debugger.questions.bindings(body)

    def next(self) -> Stop:
        """Apply the proposed instance."""
        return self._debugger.moves.next()

    def step(self, instance: int | Instance, true: Iterable[Atom] = (), false: Iterable[Atom] = ()) -> Stop:
        """Apply an instance. Atoms that are not named are completed as the proposal would."""
        return self._debugger.moves.step(_id(instance), _texts(true), _texts(false))

    def jump(self, rules: int | Rule | Iterable[int | Rule], filter: str = "") -> Stop:
        """The paper's jump, through those instances of the rules that match the filter."""
        several = [rules] if isinstance(rules, int | Rule) else rules
        return self._debugger.moves.jump(list(map(_id, several)), filter)

    def run(self) -> Stop:
        """Continue to the next breakpoint or violation, or to the end."""
        stop = self._debugger.moves.run()
        return self._debugger.moves.current_stop() if stop.reason == "end" else stop

    def back(self) -> Stop:
        return self._debugger.moves.back()

    def goto(self, node: int) -> Stop:
        return self._debugger.moves.goto(node)

    def expect(self, literals: Iterable[Atom] = (), file: PathLike | None = None) -> Stop:
        """Replace the expectation that the guide must satisfy."""
        return self._debugger.moves.expect(_texts(literals), file)

    def reject(self, literals: Iterable[Atom] = ()) -> Stop:
        """Replace the literals that no answer set should have together. If one has them, it becomes the guide."""
        return self._debugger.moves.reject(_texts(literals))

    def restart(self) -> Stop:
        """Read the files again, and replay the tree as far as it still fits."""
        return self._debugger.moves.restart()

    def save(self, path: PathLike) -> None:
        self._debugger.moves.save(path)

    def resume(self, path: PathLike) -> Stop:
        """Add the moves of a saved computation to the tree, and go to where it stood."""
        return self._debugger.moves.resume(path)

    def why(self, atom: Atom) -> Explanation:
        return Explanation(self._debugger.questions.why(str(atom)), self._unfold)

    def whynot(self, subject: Atom, filter: str = "") -> Explanation:
        """For an atom, or for a rule by its id."""
        asked = _id(subject) if isinstance(subject, int | Rule) else str(subject)
        return Explanation(self._debugger.questions.whynot(asked, filter), self._unfold)

    def conflict(self) -> Explanation:
        return Explanation(self._debugger.questions.conflict(), self._unfold)

    def suspects(self) -> list[Suspect]:
        """The statements that may be at fault, the likeliest first. It waits for the search for repairs."""
        return self._debugger.questions.findings().suspects

    def repairs(self, all: bool = False) -> list[Repair]:
        """The likely edits that clingo confirms, or `all` of them, the best first. No file is changed."""
        found = self._debugger.questions.findings()
        return [*found.repairs, *(found.other_repairs if all else ())]

    def ask(self, answer: bool | None = None) -> str | None:
        """The atom whose intended value best tells the suspects apart. `answer` is the value of the last one."""
        return self._debugger.questions.ask(answer)

    def command(self, line: str) -> str:
        """Carry out a console command, and return what it prints."""
        return self._debugger.questions.command(line).text

    def _unfold(self, fold: int) -> states.Explanation:
        """A method of this object, so that a tree keeps the worker alive."""
        return self._debugger.questions.unfold(fold)
