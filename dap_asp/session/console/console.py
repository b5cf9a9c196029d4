"""The console: reads a line as a command or an expression, and completes what is being typed."""

import re

from dap_asp.engine.arrays import where
from dap_asp.engine.tree import Node
from dap_asp.explanation.entries import Folds
from dap_asp.language.syntax.similar_names import closest
from dap_asp.session.console.base import Context
from dap_asp.session.console.commands import COMMANDS
from dap_asp.session.examiner import Examiner
from dap_asp.session.launch import Launch
from dap_asp.stepping.evaluation import evaluate
from dap_asp.values.errors import DebuggerError
from dap_asp.values.states import Reply

_COMMAND = re.compile(r"\s*([a-z]+)(?:\s+(.*?))?\s*", re.DOTALL)
_KEYWORD = re.compile(r"[a-z]{5,}")  # A shorter word in a usage line may stand for an atom.
_MOST_COMPLETIONS = 100
_MOST_ATOMS_SEARCHED = 200_000


class Console:
    def __init__(self, launch: Launch, folds: Folds, examiner: Examiner) -> None:
        self._launch, self._folds, self._examiner = launch, folds, examiner

    @staticmethod
    def is_question(line: str) -> bool:
        """Whether the line is a command that changes nothing, and so can serve as a watch."""
        found = _COMMAND.fullmatch(line)
        return bool(found and (found[1] in ("conflict", "suspects") or (found[1] in ("why", "whynot") and found[2])))

    def execute(self, line: str, node: Node | None = None) -> Reply:
        """Commands that only look do so at `node`, which is the selected frame's."""
        launch = self._launch
        context = Context(launch, node or launch.stepper.node, self._folds, self._examiner)
        if line.strip() in ("yes", "no") and self._examiner.has_open_question and not launch.program.atom(line.strip()):
            line = f"ask {line.strip()}"
        found = _COMMAND.fullmatch(line)
        if found and found[1] in COMMANDS:
            command = COMMANDS[found[1]]
            if not found[2] and (found[1] != command.name or command.yields) and self._is_known(found[1]):
                return self._expression(line, context)  # an atom that is spelt like an abbreviation, or a later command
            if found[2] and command.usage == command.name:
                raise DebuggerError(f"`{command.name}` takes no further words, but it was given `{found[2]}`.")
            return command.run(context, found[2] or "")
        try:
            if found and not found[2] and launch.program.atom(found[1]) is None and self._suggestion(found[1]):
                raise DebuggerError(f"`{found[1]}` is neither a command nor an atom of the program.")
            return self._expression(line, context)
        except DebuggerError as error:
            if found and (suggestion := self._suggestion(found[1])):
                raise DebuggerError(f"There is no command `{found[1]}`. Did you mean `{suggestion}`?") from None
            if found and found[2] and found[1] != "not":
                raise type(error)(f"{error} If `{found[1]}` was meant as a command: `help` lists them.") from None
            raise

    def _is_known(self, name: str) -> bool:
        program = self._launch.program
        is_constant = name in program.source.consts or name in program.source.const_statements
        return bool(program.atom(name)) or (is_constant and COMMANDS[name].yields and program.source.horizon is None)

    def _suggestion(self, word: str) -> str | None:
        for command in COMMANDS.values():
            if word in _KEYWORD.findall(command.usage.removeprefix(command.name)):
                return f"{command.name} {word}"
        names = [command.name for command in COMMANDS.values()]
        return next(iter(closest(word, names)), None) if word != "not" else None

    def _expression(self, line: str, context: Context) -> Reply:
        value = evaluate(context.program, context.state, line, context.bindings, bind_atoms=False)
        return Reply(value.text)

    def complete(self, text: str) -> tuple[int, list[str]]:
        """Where the word before the cursor begins, and what it could become."""
        program = self._launch.program
        start = len(text) - len(re.split(r"\s", text)[-1])
        word, before = text[start:], text[:start].split()
        if not before or before == ["help"]:
            options = list(dict.fromkeys(command.name for command in COMMANDS.values()))
        else:
            options = [f"{file.name}:" for file in program.source.files]
            options += [str(program.source.place(rule)) for rule in list(program.source.statements)[:1000]]
            options += (
                map(str, program.instances.predicate_names[1:]) if before[0] in ("break", "true", "false") else []
            )
        if word and before != ["help"]:
            names = [
                one for one in program.instances.predicate_names[1:] if one.name.startswith(word.partition("(")[0])
            ]
            atoms = program.symbols.texts(where(program.instances.atoms_of(names))[:_MOST_ATOMS_SEARCHED])
            options += sorted([atom for atom in atoms if atom.startswith(word)][:_MOST_COMPLETIONS])
        return start, [option for option in dict.fromkeys(options) if option.startswith(word)][:_MOST_COMPLETIONS]
