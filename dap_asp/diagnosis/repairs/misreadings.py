"""Edits for statements that are written as their author meant, but that clingo reads otherwise."""

from collections.abc import Iterator
from itertools import count

from dap_asp.diagnosis.repairs.edits import Variant
from dap_asp.diagnosis.repairs.habits import Others
from dap_asp.language.syntax.outline import Outline, is_variable
from dap_asp.language.syntax.signatures import Signature

_WEIGHING = ("#sum", "#sum+", "#minimize", "#minimise", "#maximize", "#maximise")
_MOST_TERMS_ADDED = 4


def misreadings(outline: Outline, others: Others) -> Iterator[Variant]:
    for edits in (_comma_in_head, _semicolon_in_body, _commas_for_a_pool, _minus_for_not, _equal_tuples, _globals):
        yield from edits(outline, others)


def _variables_in(outline: Outline, span: range) -> list[str]:
    return list(dict.fromkeys(filter(is_variable, outline.words[span.start : span.stop])))


def _tuples(outline: Outline) -> Iterator[tuple[range, list[str], bool]]:
    """Each with the variables that it could tell apart, and whether it begins with a weight."""
    outside = outline.global_variables
    if outline.words[0] == ":~" and outline.words[-1] == "]":
        yield range(outline.period + 2, len(outline.words) - 1), sorted(outside), True
    for braces in outline.braces:
        function = outline.words[braces.inside.start - 2]
        for element in braces.elements if function in (*_WEIGHING, "#count") else ():
            local = [name for name in _variables_in(outline, element) if name not in outside]
            yield outline.split(element, [":"])[0], local, function in _WEIGHING


def _equal_tuples(outline: Outline, _: Others) -> Iterator[Variant]:
    for terms, variables, has_weight in _tuples(outline):
        others = [name for name in variables if name not in _variables_in(outline, terms)]
        if not terms or len(others) > _MOST_TERMS_ADDED:
            continue
        is_bare = not outline.has(terms, ",") and (has_weight or not _variables_in(outline, terms))
        for added in filter(None, dict.fromkeys([*others, ",".join(others)])):
            text = outline.replaced((range(terms.stop, terms.stop), f",{added}"))
            words = f"adding {added} to the tuple `{outline.of(terms)}` (equal tuples count once)"
            yield Variant((0.3 if is_bare else 1.2) + 0.2 * added.count(","), text, words=words)


def _comma_in_head(outline: Outline, _: Others) -> Iterator[Variant]:
    if not outline.words[0].startswith("#") and not outline.has(outline.head, ":") and outline.has(outline.head, ","):
        rules = (outline.replaced((outline.head, outline.of(atom))) for atom in outline.split(outline.head, [","]))
        yield Variant(0, " ".join(rules), words="writing a rule for each atom (a comma in a head means `or`)")


def _joined_by_semicolons(outline: Outline) -> list[list[range]]:
    """Runs of literals. After a condition, a semicolon is the only way to go on."""
    runs: list[list[range]] = []
    for literal in outline.body:
        if runs and outline.words[literal.start - 1] == ";" and not outline.has(runs[-1][-1], ":"):
            runs[-1].append(literal)
        else:
            runs.append([literal])
    return [run for run in runs if len(run) > 1]


def _semicolon_in_body(outline: Outline, others: Others) -> Iterator[Variant]:
    for literals in _joined_by_semicolons(outline) if outline.period == len(outline.words) - 1 else ():
        is_habit = any(map(_joined_by_semicolons, others.outlines))
        span = range(literals[0].start, literals[-1].stop)
        rules = " ".join(outline.replaced((span, outline.of(literal))) for literal in literals)
        words = "writing a rule for each alternative (a semicolon in a body means `and`)"
        yield Variant(3.5 if is_habit else 0.5, rules, words=words)


def _commas_for_a_pool(outline: Outline, others: Others) -> Iterator[Variant]:
    for atom in outline.atoms if outline.is_fact else ():
        unary = Signature(outline.words[atom.name], 1)
        is_wanted = atom.predicate in others.oddities.strays and unary in others.habits.mentions
        if is_wanted and len({outline.key(argument).isdigit() for argument in atom.arguments}) == 1:
            commas = ((range(one.stop, one.stop + 1), ";") for one in atom.arguments[:-1])
            yield Variant(-1, outline.replaced(*commas), words="writing semicolons for its commas")


def _minus_for_not(outline: Outline, others: Others) -> Iterator[Variant]:
    for atom in (atom for atom in outline.atoms if not atom.is_derived and not atom.is_negated):
        if (
            atom.predicate.is_negative
            and atom.predicate not in others.defined
            and atom.predicate.opposite in others.defined
        ):
            text = outline.replaced((atom.span[:1], "not "))
            yield Variant(-1, text, words=f"writing `not` for the minus of `{outline.of(atom.span)}`")


def _globals(outline: Outline, _: Others) -> Iterator[Variant]:
    outside = outline.global_variables
    for braces in outline.braces:
        for name in (name for name in _variables_in(outline, braces.inside) if name in outside):
            fresh = next(one for number in count(1) if (one := f"{name}{number}") not in outline.words)
            uses = ((range(index, index + 1), fresh) for index in braces.inside if outline.words[index] == name)
            # Where the global one is all that the elements have, they range over nothing.
            cost = 1.2 if _variables_in(outline, braces.inside) == [name] else 3.0
            yield Variant(cost, outline.replaced(*uses), words=f"renaming the global {name} inside the braces")
