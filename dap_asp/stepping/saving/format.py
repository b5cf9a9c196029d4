"""The file of a saved computation. docs/saved-computations.md describes the format."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from typing_extensions import NotRequired, TypedDict

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.markers.layouts import Layout
from dap_asp.engine.tree import Node
from dap_asp.language.files.decoding import read_text
from dap_asp.language.files.writing import write_atomically
from dap_asp.language.syntax.tokens import one_line
from dap_asp.stepping.computation import Computation, Intent
from dap_asp.values.errors import DebuggerError

FORMAT = "dap-asp computation"
VERSION = 1


class SavedRule(TypedDict):
    text: str
    copy: int  # which of several rules with this text
    alternative: int  # which of the rules that its pools make
    values: list[list[str]]  # none for a summarised rule, which only a restart has: all instances that apply


class SavedMove(TypedDict):
    parent: int
    rules: list[SavedRule]
    true: list[str]
    false: list[str]
    chosen: NotRequired[list[str]]  # those of the atoms whose values the user chose
    nearMiss: NotRequired[bool]  # whether it followed a near miss


class Saved(TypedDict):
    format: str
    version: int
    current: int
    moves: list[SavedMove]


class RuleIndex:
    """Finds rules by their text, whatever their layout and position."""

    def __init__(self, program: GroundProgram) -> None:
        self.rules: dict[str, list[int]] = {}
        self.copies = [0] * program.source.rule_count
        for rule in range(program.source.rule_count):
            same = self.rules.setdefault(rule_key(program.source.text(rule)), [])
            self.copies[rule] = len(same)
            same.append(rule)
        self.layouts: dict[int, list[Layout]] = {}
        for layout in program.instances.layouts:
            template = layout.template
            for rule in template.family.members if template.family else [template.number]:
                self.layouts.setdefault(rule, []).append(layout)


def rule_key(text: str) -> str:
    return one_line(text, compact=True)


def is_jump(move: SavedMove) -> bool:
    return len(move["rules"]) > 1 or len(move["rules"][0]["values"]) != 1


def intent_of(move: SavedMove) -> Intent:
    return Intent({atom: atom in move["true"] for atom in move.get("chosen", [])}, bool(move.get("nearMiss")))


def current_branch(saved: Saved) -> list[int]:
    """Returns the numbers of the moves that lead to the current state, in their order."""
    branch, number = [], saved["current"]
    while number:
        branch.append(number)
        number = saved["moves"][number - 1]["parent"]
    return branch[::-1]


def moves_towards(saved: Saved, states: Iterable[int]) -> tuple[list[SavedMove], dict[int, int]]:
    """Returns only the moves on the way to these states, and the new number of each state that is left."""
    needed = {0}
    for number in states:
        while number not in needed:
            needed.add(number)
            number = saved["moves"][number - 1]["parent"]
    numbers = {old: new for new, old in enumerate(sorted(needed))}
    moves = [saved["moves"][number - 1] for number in numbers if number]
    return [{**move, "parent": numbers[move["parent"]]} for move in moves], numbers


def to_saved(computation: Computation, current: Node) -> Saved:
    program, moves = computation.program, []
    index = RuleIndex(program)
    for node in computation.tree.nodes:
        if node.parent:
            moves.append(_move(program, index, node, node.parent))
            intent = computation.intents[node]
            if intent.choices:
                moves[-1]["chosen"] = sorted(intent.choices)
            if intent.follows_near_miss:
                moves[-1]["nearMiss"] = True
    return Saved(format=FORMAT, version=VERSION, current=current.id, moves=moves)


def _move(program: GroundProgram, index: RuleIndex, node: Node, parent: Node) -> SavedMove:
    instances, rules, positions = program.instances, [], np.sort(program.table.positions[node.delta.instances])
    for rule in dict.fromkeys(program.table.rules[node.delta.instances].tolist()):
        text, copy = program.source.text(rule), index.copies[rule]
        if rule in program.summarised:
            rules.append(SavedRule(text=text, copy=copy, alternative=0, values=[]))
            continue
        if rule not in index.layouts:
            rules.append(SavedRule(text=text, copy=copy, alternative=0, values=[[]]))
            continue
        span = program.span(rule)
        own = program.table.order[positions[positions.searchsorted(span.start) : positions.searchsorted(span.stop)]]
        for alternative, layout in enumerate(index.layouts[rule]):
            if len(matrix := instances.values_of(layout, own)[1]):
                values = program.symbols.rows_of_texts(matrix)
                rules.append(SavedRule(text=text, copy=copy, alternative=alternative, values=values))
    true, false = (sorted(program.symbols.texts(atoms)) for atoms in (node.delta.true, node.delta.false))
    return SavedMove(parent=parent.id, rules=rules, true=true, false=false)


def write_saved(path: Path, saved: Saved) -> None:
    with suppress(OSError, ValueError), path.open("rb") as stream:
        if (start := stream.read(200)).strip() and FORMAT.encode() not in start:
            raise DebuggerError(f"{path} exists and is not a saved computation. Choose another name, or delete it.")
    heading = json.dumps({key: value for key, value in saved.items() if key != "moves"})[:-1]
    moves = ",\n".join(json.dumps(move, ensure_ascii=False) for move in saved["moves"])
    write_atomically(path, f'{heading}, "moves": [\n{moves}\n]}}\n'.encode())


def read_saved(path: Path) -> Saved:
    text, _ = read_text(path)
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise DebuggerError(f"{path} is damaged, or is not a saved computation: {error}.") from None
    if not isinstance(data, dict) or data.get("format") != FORMAT or not _is_index(data.get("version")):
        raise DebuggerError(f"{path} is not a computation that dap-asp saved.")
    if data["version"] > VERSION:
        raise DebuggerError(
            f"{path} has format version {data['version']}, which is newer than this dap-asp's ({VERSION}). "
            "Upgrade dap-asp to open it."
        )
    if not isinstance(moves := data.get("moves"), list) or not _is_index(data.get("current"), len(moves)):
        raise DebuggerError(f"{path} is damaged: `moves` or `current` is missing or wrong.")
    for number, move in enumerate(moves, 1):
        if not _is_move(move, number):
            raise DebuggerError(f"{path} is damaged: move {number} is malformed.")
    return Saved(format=FORMAT, version=VERSION, current=data["current"], moves=moves)


def _is_index(value: Any, most: float = float("inf")) -> bool:
    return type(value) is int and 0 <= value <= most


def _is_texts(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(text, str) for text in value)


def _is_move(move: Any, number: int) -> bool:
    if not isinstance(move, dict) or not isinstance(rules := move.get("rules"), list) or not rules:
        return False
    has_atoms = all(map(_is_texts, (move.get("true"), move.get("false"), move.get("chosen", []))))
    return _is_index(move.get("parent"), number - 1) and has_atoms and all(map(_is_rule, rules))


def _is_rule(rule: Any) -> bool:
    if not isinstance(rule, dict) or not isinstance(values := rule.get("values"), list) or not values:
        return False
    has_place = _is_index(rule.get("copy")) and _is_index(rule.get("alternative"))
    return isinstance(rule.get("text"), str) and has_place and all(map(_is_texts, values))
