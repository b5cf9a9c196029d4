"""The mistakes that people make most, recognised in the rules that an explanation touches."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.rows import printed
from dap_asp.engine.arrays import ints, where
from dap_asp.explanation.entries import Entry, hint
from dap_asp.explanation.predicates import strays, without_base_case
from dap_asp.language.syntax.matching import fits, term_of
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.similar_names import similar_predicates
from dap_asp.language.syntax.tree import Aggregate, Function, Kind, Rule, Term, literals_of
from dap_asp.language.syntax.variables import global_terms, global_variables, variables_in

_MOST_ATOMS_SEARCHED = 100_000


def undefined_predicate(program: GroundProgram, predicate: Signature) -> str:
    """Says that no rule or fact has the predicate in its head, and what may have been meant. Otherwise it is empty."""
    if predicate in program.grounder.defined:
        return ""
    text, similar = (
        f"rule or fact has {predicate} in its head.",
        similar_predicates(predicate, program.grounder.defined),
    )
    if others := [str(one) for one in similar if one.name == predicate.name]:
        return f"{text} There is {' and '.join(others)}: is the number of arguments (the arity) wrong?"
    return f"{text} Did you mean {similar[0]}?" if similar else text


def on_undefined(program: GroundProgram, predicates: Iterable[Signature]) -> list[Entry]:
    return [hint(f"no {text}") for one in sorted(predicates) if (text := undefined_predicate(program, one))]


def on_absent_atom(program: GroundProgram, atom: Term) -> Iterator[Entry]:
    """For one that nothing can derive: the same atom under a similar name, which nothing reads."""
    for alike in program.matching(atom, ignores_quotes=True)[:1] if atom.arguments else ():
        if (term := term_of(program.symbols[alike])) and not fits(atom, term):
            yield hint(f'there is {program.symbols[alike]}, but a string such as "a" is not the constant a.')
    for stray in strays(program, [atom.predicate]):
        other = program.atom(str(replace(atom, name=stray.name)))
        if other is not None and stray.arity == len(atom.arguments):
            for place in map(program.place_of, program.table.deriving(ints([other]))[:1].tolist()):
                yield hint(f"{place} has {program.symbols[other]}, and nothing reads {stray}. Is it misspelt?")


def on_recursion(program: GroundProgram, predicate: Signature) -> Iterator[Entry]:
    dependencies = program.dependencies
    is_recursive = any(predicate in dependencies.recursion[rules[0]] for rules in dependencies.recursive)
    if is_recursive and predicate in without_base_case(program):  # which looks at all atoms
        yield hint(f"the recursion of {predicate} has no base case: no fact or rule starts it.")


def on_comparison(program: GroundProgram, comparison: Term) -> Iterator[Entry]:
    """For a ground one that fails."""
    numbers = [side for side in comparison.arguments if str(side).lstrip("-").isdigit()]
    others = [str(side) for side in comparison.arguments if side not in numbers and not side.arguments]
    if comparison.name not in ("<", "<=", ">", ">=") or not numbers or not others:
        return
    if others[0].startswith('"'):
        yield hint(f"{others[0]} is a string, and every string is greater than every number.")
    elif others[0][0].islower() and others[0] not in (*program.source.consts, *program.source.const_statements):
        yield hint(f"{others[0]} is a name without a #const, and every name is greater than every number.")


def in_rule(program: GroundProgram, number: int) -> list[Entry]:
    """Returns hints on the names in the rule that match nothing."""
    return on_undefined(program, program.dependencies.uses.get(number, ())) + on_constants(program, number)


def on_constants(program: GroundProgram, number: int) -> list[Entry]:
    if (source := program.source).is_plain_fact(number):
        return []
    constants = {*source.consts, *source.const_statements, *source.section(number).parameters}
    return list(_lower_case(program, source.written(number), constants))


def _lower_case(program: GroundProgram, rule: Rule, constants: set[str]) -> Iterator[Entry]:
    terms = [term for part in rule.parts for term in part.all_terms()]
    inner = [one.name for term in terms for argument in term.arguments for one in argument.walk()]
    told = set(constants)
    for atom in (literal.term for part in rule.parts for literal in literals_of(part)):
        for position, argument in enumerate(atom.arguments if atom.kind is Kind.FUNCTION else ()):
            name = argument.name
            if argument.kind is not Kind.FUNCTION or argument.arguments or not name or name in told:
                continue
            capital = name[0].upper() + name[1:]
            looks_like_one = len(name) <= 2 or inner.count(name) > 1 or capital in inner
            if looks_like_one and _never_at(program, atom, position):
                told.add(name)
                yield hint(
                    f"`{name}` in `{atom}` is a constant, and no {atom.predicate} has it there. "
                    f"If it is meant as a variable, it needs a capital: `{capital}`."
                )


def _never_at(program: GroundProgram, atom: Term, position: int) -> bool:
    instances = program.instances
    atoms = where(instances.atoms_of([atom.predicate]) & instances.possible)
    if not 0 < len(atoms) <= _MOST_ATOMS_SEARCHED:
        return False
    arguments = printed.arguments("".join(program.symbols.texts(atoms)).encode())[0].texts()
    return atom.arguments[position].name not in arguments[position :: len(atom.arguments)]


def on_global_variables(rule: Rule, aggregate: Aggregate) -> Iterator[Entry]:
    """Variables that the elements seem meant to range over, but do not. `aggregate` is a part of the source rule."""
    for name in global_variables(rule):
        if not _looks_local(name, aggregate):
            continue
        users = [part for part in rule.parts if name in variables_in(global_terms(part))]
        before = [part for part in users if (part, aggregate) in pairwise(rule.body)]
        other = next(iter(before or users), aggregate)
        if aggregate.function is Function.CONDITIONAL and before:
            yield hint(
                f"only one literal stands before a colon, so `{other}` is outside the condition, and makes {name} "
                f"global. To demand both for all {name}, write the condition after each."
            )
        else:
            yield hint(
                f"{name} is global, as it also occurs in `{other}`. Each instance fixes it, "
                f"so the elements do not range over its values. To make it local, give it another name there."
            )


def _looks_local(name: str, aggregate: Aggregate) -> bool:
    for element in aggregate.elements:
        terms, subject, condition = element.terms, element.subject, element.condition
        in_condition = name in variables_in(one.term for one in condition if one.is_atom and not one.sign)
        counted = variables_in(terms or ([subject.term] if subject else []))
        has_own_domain = any(one.is_atom and variables_in([one.term]) == [name] for one in condition)
        if name in counted and in_condition and (bool(terms) or has_own_domain):
            return True
    return False
