"""The values that external atoms invent from predicates. The grounder has to know them before any atom has a value."""

import re
from collections.abc import Iterator, Sequence
from itertools import product

import clingo
from clingo import Symbol

from dap_asp.backend.control.evaluator import grounding_limits
from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.control.scripts import Scripts
from dap_asp.language.dialects.hex import NEEDED_NAME, Hex
from dap_asp.language.dialects.plugins.hosting import Outputs
from dap_asp.language.dialects.rendering import rendered
from dap_asp.language.dialects.translated import Language
from dap_asp.language.program import Program
from dap_asp.language.syntax.encoded_names import FUNCTION
from dap_asp.language.syntax.tokens import NAME
from dap_asp.runtime.monitor import Monitor
from dap_asp.runtime.watchdog import Watchdog
from dap_asp.values.options import Options

_INVENTED = f"{FUNCTION}invented"
_FEW_OPEN_ATOMS = 8  # beyond them, only the extreme inputs and their neighbours are tried


def add_invented_values(source: Program, options: Options, monitor: Monitor) -> None:
    if isinstance(source.dialect, Language) and any(_INVENTED in unit.text for unit in source.units):
        limits = grounding_limits(options)._replace(activity="Grounding with the values that plugins invent")
        Watchdog(limits, monitor).run(_InventedValues(source, source.dialect, monitor).find)


def invented_names(source: Program, options: Options, monitor: Monitor) -> set[str]:
    """Returns the names of predicates that plugins give to variables, and that the translation has not foreseen."""
    translator = source.dialect.translator if isinstance(source.dialect, Language) else None
    if not isinstance(translator, Hex) or not translator.name_rules or not options.plugins:
        return set()
    grounding = Grounding(source, Scripts(source, monitor))

    def ground() -> None:
        grounding.ground_program()
        grounding.ground("".join(map(rendered, translator.name_rules)))

    Watchdog(grounding_limits(options), monitor).run(ground)
    names = {name for (name,) in grounding.rows(NEEDED_NAME, 1) if re.fullmatch(NAME, name)}
    return names - translator.names - {predicate.name.lstrip("-") for predicate in translator.predicates}


class _InventedValues:
    def __init__(self, source: Program, language: Language, monitor: Monitor) -> None:
        self._source, self._language, self._monitor = source, language, monitor
        self._known: dict[tuple[Symbol, Symbol], Outputs] = {}
        self._doubted: set[str] = set()

    def find(self) -> None:
        """New values make new atoms possible, and these may lead to further values."""
        while True:
            grounding = Grounding(self._source, Scripts(self._source, self._monitor, {_INVENTED: self._so_far}))
            grounding.ground_program()
            found = {call: known | self._outputs(*call, grounding.control) for call, known in self._known.items()}
            if found == self._known:
                break
            self._known = found
        self._source.results[_INVENTED] = {
            (str(name), str(inputs)): list(map(str, self._so_far(name, inputs))) for name, inputs in found
        }
        self._language.oracle.foreseen = {(str(name), str(inputs)): known for (name, inputs), known in found.items()}
        self._source.remarks += [
            f"&{name} may invent values that were not foreseen. Give its outputs their values by an ordinary atom."
            for name in sorted(self._doubted)
        ]

    def _so_far(self, name: Symbol, inputs: Symbol) -> list[Symbol]:
        known = self._known.setdefault((name, inputs), frozenset())
        return [clingo.Tuple_(list(map(clingo.parse_term, values))) for values in sorted(known)]

    def _outputs(self, name: Symbol, inputs: Symbol, control: clingo.Control) -> Outputs:
        plugins, table = self._language.plugins, control.symbolic_atoms
        read = {one.name for one in plugins.signatures[name.string].predicates(inputs.arguments)}
        atoms = [atom for one in table.signatures if one[0] in read and one[2] for atom in table.by_signature(*one)]
        facts, others = (
            [(one.symbol, True) for one in atoms if one.is_fact],
            [one.symbol for one in atoms if not one.is_fact],
        )
        results = [
            plugins.outputs(name.string, inputs.arguments, [*facts, *zip(others, values, strict=True)])
            for values in _samples(len(others))
        ]
        found = frozenset().union(*results)
        if len(others) > _FEW_OPEN_ATOMS and (not found or found != results[0] | results[1]):
            self._doubted.add(name.string)
        return found


def _samples(size: int) -> Iterator[Sequence[bool]]:
    if size <= _FEW_OPEN_ATOMS:
        yield from product((False, True), repeat=size)
        return
    yield from ([value] * size for value in (False, True))
    yield from ([value != (index == odd) for index in range(size)] for value in (False, True) for odd in range(size))
