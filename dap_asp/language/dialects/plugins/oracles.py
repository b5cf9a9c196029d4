"""Decides what clingo cannot: external atoms, #times, and aggregates over external atoms."""

import math
import operator
from collections.abc import Sequence

import clingo
from clingo import Symbol, SymbolType

from dap_asp.language.dialect import Members
from dap_asp.language.dialects.plugins.hosting import Outputs, Plugins
from dap_asp.language.syntax.encoded_names import EXTERNAL
from dap_asp.language.syntax.tree import RESERVED
from dap_asp.values.errors import PluginError
from dap_asp.values.words import listed

AGGREGATE = f"{RESERVED}aggregate"  # wraps a function's name, and its guards
INPUT = f"{RESERVED}input"  # wraps an atom that a plugin reads
ELEMENT = f"{RESERVED}element"  # wraps a tuple, and the signed external atoms of its condition
_RELATIONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Oracle:
    def __init__(self, plugins: Plugins) -> None:
        self._plugins = plugins
        self.foreseen: dict[
            tuple[str, str], Outputs
        ] = {}  # for the calls that invent values, those that have instances

    def decide(self, call: Symbol, members: Members) -> bool:
        if call.name == EXTERNAL:
            return tuple(map(str, call.arguments[2].arguments)) in self._outputs(call, members)
        tests, value = (test.arguments for test in call.arguments[1].arguments), self._value(call, members)
        return value is not None and all(_holds(value, relation.string, bound) for relation, bound in tests)

    def result(self, call: Symbol, members: Members) -> str:
        if call.name != EXTERNAL:
            value = self._value(call, members)
            return "it has no value" if value is None else f"its value is {value}"
        outputs = [f"({','.join(values)})" for values in sorted(self._outputs(call, members))]
        inputs = [str(member.arguments[0]) for member, counts in members if counts]
        return f"{f'given {listed(inputs)}, ' if inputs else ''}the plugin returns {listed(outputs) or 'nothing'}"

    def _outputs(self, call: Symbol, members: Members) -> Outputs:
        name, inputs, _ = call.arguments
        atoms = [(member.arguments[0], counts) for member, counts in members if member.name == INPUT]
        outputs = self._plugins.outputs(name.string, inputs.arguments, atoms)
        if new := outputs - self.foreseen.get((str(name), str(inputs)), outputs):
            raise PluginError(
                f"&{name.string} returns ({','.join(min(new))}), which grounding has not foreseen. "
                "Give its outputs their values by an ordinary atom in the same body."
            )
        return outputs

    def _value(self, call: Symbol, members: Members) -> Symbol | int | None:
        elements = (member.arguments for member, counts in members if counts and member.name == ELEMENT)
        tuples = {terms for terms, *externals in elements if self._all_hold(externals, members)}
        firsts, function = [one.arguments[0] for one in tuples if one.arguments], call.arguments[0].string
        if function in ("#min", "#max"):
            return (min if function == "#min" else max)(firsts, default=None)
        numbers = [one.number for one in firsts if one.type == SymbolType.Number]
        return len(tuples) if function == "#count" else sum(numbers) if function == "#sum" else math.prod(numbers)

    def _all_hold(self, externals: Sequence[Symbol], members: Members) -> bool:
        return all(self.decide(one.arguments[1], members) != bool(one.arguments[0].number) for one in externals)


def _holds(value: Symbol | int, relation: str, bound: Symbol) -> bool:
    """A product may be too large for a symbol."""
    if isinstance(value, int) and bound.type == SymbolType.Number:
        return bool(_RELATIONS[relation](value, bound.number))
    return bool(_RELATIONS[relation](clingo.Number(0) if isinstance(value, int) else value, bound))
