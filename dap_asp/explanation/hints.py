"""The mistakes that people make most, recognised in the rules that an explanation touches."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from weakref import WeakKeyDictionary

from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.arrays import ints
from dap_asp.explanation.entries import Entry, hint
from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.lints.aggregates import global_variable
from dap_asp.language.lints.predicates import no_base_case
from dap_asp.language.lints.running import findings_in
from dap_asp.language.lints.terms import lower_case_variable
from dap_asp.language.syntax.matching import fits, term_of
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.similar_names import similar_predicates
from dap_asp.language.syntax.tree import Term
from dap_asp.values.findings import Finding, Severity

_MOST_COMPARED = 20_000
_LINTS = (global_variable.LINT, lower_case_variable.LINT, no_base_case.LINT)
_FINDINGS: WeakKeyDictionary[Grounder, list[Finding]] = WeakKeyDictionary()


def undefined_predicate(program: GroundProgram, predicate: Signature) -> str:
    """Says that no rule or fact has the predicate in its head, and what may have been meant. Otherwise it is empty."""
    if predicate in program.grounder.defined:
        return ""
    text = f"rule or fact has {predicate} in its head."
    similar = similar_predicates(predicate, program.grounder.defined)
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
    unread = program.grounder.defined.difference(program.dependencies.read, program.source.shown or ())
    for stray in similar_predicates(atom.predicate, unread) if len(unread) <= _MOST_COMPARED else ():
        other = program.atom(str(replace(atom, name=stray.name)))
        if other is not None and stray.arity == len(atom.arguments) and stray != atom.predicate.opposite:
            for place in map(program.place_of, program.table.deriving(ints([other]))[:1].tolist()):
                yield hint(f"{place} has {program.symbols[other]}, and nothing reads {stray}. Is it misspelt?")


def _findings(program: GroundProgram, code: str) -> list[Finding]:
    """What the text alone shows is left to the lints."""
    if program.grounder not in _FINDINGS:
        _FINDINGS[program.grounder] = findings_in(Analysis.of(program.source), list(Severity), _LINTS)
    return [one for one in _FINDINGS[program.grounder] if one.code == code]


def _lints_on(program: GroundProgram, rules: Iterable[int], code: str) -> list[Entry]:
    source = program.source
    starts = {(source.file_of(rule).path, source.span(rule)[0]) for rule in rules}
    found = (one for one in _findings(program, code) if (one.place.path, one.statement.start) in starts)
    return list(map(hint, dict.fromkeys(one.message for one in found)))


def on_recursion(program: GroundProgram, predicate: Signature) -> list[Entry]:
    rules = [rule for rule, predicates in program.dependencies.recursion.items() if predicate in predicates]
    return _lints_on(program, rules, no_base_case.LINT.code) if rules else []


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


def on_constants(program: GroundProgram, rule: int) -> list[Entry]:
    return [] if program.source.is_plain_fact(rule) else _lints_on(program, [rule], lower_case_variable.LINT.code)


def on_global_variables(program: GroundProgram, rule: int) -> list[Entry]:
    return _lints_on(program, [rule], global_variable.LINT.code)
