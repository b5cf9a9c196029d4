"""Many instances of a rule in one line, by the values of their variables."""

from collections.abc import Sequence

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.markers.templates import display_name
from dap_asp.engine.arrays import Ints, distinct, ints, join
from dap_asp.values.words import counted, shortened

_MOST_VALUES = 4
_LONGEST = 110


def summary(program: GroundProgram, instances: Sequence[int]) -> str:
    """Such as `12 instances, with R = 1..4; C = blue, green, red`."""
    ids, values = ints(instances), dict[str, list[Ints]]()
    layouts = {layout.marker.number: layout for layout in map(program.instances.layout, instances) if layout}
    for layout in layouts.values():
        matrix = program.instances.values_of(layout, ids)[1]
        for name in layout.template.named:
            values.setdefault(display_name(name), []).append(matrix[:, layout.template.variables.index(name)])
    texts = [f"{name} = {_values(program, distinct(join(columns)))}" for name, columns in values.items()]
    return shortened(counted(len(ids), "instance") + (f", with {'; '.join(texts)}" if texts else ""), _LONGEST)


def _values(program: GroundProgram, symbols: Ints) -> str:
    numbers, is_number = program.symbols.numbers(symbols)
    if is_number.all() and len(numbers) > 2 and numbers.max() - numbers.min() == len(numbers) - 1:
        return f"{numbers.min()}..{numbers.max()}"
    names = program.sorted_names(symbols)
    if len(symbols) > 1 and len(", ".join(names[:_MOST_VALUES])) > _LONGEST // 2:
        return f"{shortened(names[0], _LONGEST // 2)}, … ({len(names):,} values)"
    if len(names) > _MOST_VALUES + 1:
        return f"{', '.join(names[: _MOST_VALUES - 1])}, … ({len(names):,} values)"
    return ", ".join(names)
