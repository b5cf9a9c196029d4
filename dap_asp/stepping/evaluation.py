"""Watches, hovers and the expressions in log messages."""

from collections.abc import Mapping

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.grounding.queries import matches
from dap_asp.engine.arrays import where
from dap_asp.engine.state import State
from dap_asp.language.fragments import parse_body, parse_term
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.scanning import canonical_atom
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tree import NOT, Kind, Literal, Part
from dap_asp.values.errors import DebuggerError
from dap_asp.values.states import Value

_MATCHES_SHOWN = 10
_OPPOSITES = {"true": "false", "false": "true", "undecided": "undecided"}


def truth_of(program: GroundProgram, state: State, name: str) -> str:
    atom = program.atom(name)
    return "undecided" if atom is None or not state.decided[atom] else "true" if state.true[atom] else "false"


def evaluate(program: GroundProgram, state: State, text: str, bindings: Mapping[str, str], bind_atoms: bool) -> Value:
    """Terms always see the bindings. In a body, variables are open unless `bind_atoms` is set."""
    text = text.strip()
    if text in bindings:
        return Value(bindings[text])
    if program.atom(text) is not None:
        return Value(truth_of(program, state, text))
    is_constant = text in program.source.consts or text in program.source.const_statements
    try:
        body = parse_body(text, program.source.dialect)
    except DebuggerError as error:
        return _term(program, text, bindings, error)
    if is_constant:
        return _term(program, text, bindings, None)
    return _body(program, state, body, bindings if bind_atoms else {})


def watched(program: GroundProgram, state: State, text: str, bindings: Mapping[str, str]) -> Value:
    """Unlike `evaluate`, it lists a predicate such as `cycle/2`, and says if the program lacks an atom's name."""
    known = {*program.grounder.defined, *program.dependencies.read}
    if (predicate := Signature.parse(text)) and predicate in known:
        atoms = program.symbols.sorted(where(program.instances.atoms_of([predicate]) & state.decided))
        true, false = (program.symbols.texts(atoms[state.true[atoms] == value]) for value in (True, False))
        rows = (*(f"{atom}: true" for atom in true), *(f"{atom}: false" for atom in false))
        first = " ".join(true[:_MATCHES_SHOWN]) + (" …" if len(true) > _MATCHES_SHOWN else "")
        return Value(f"{len(true):,} true, {len(false):,} false" + (f": {first}" if true else ""), rows)
    value, atom = evaluate(program, state, text, bindings, bind_atoms=False), canonical_atom(text)
    if value.text == "undecided" and atom and program.atom(atom) is None:
        if predicate_of(atom) not in known:
            return Value(f"undecided: no rule mentions {predicate_of(atom)}")
        return Value("undecided: no instance mentions this atom")
    return value


def _term(program: GroundProgram, text: str, bindings: Mapping[str, str], as_body: DebuggerError | None) -> Value:
    try:
        term = parse_term(text).substitute(bindings)
    except DebuggerError as error:
        raise as_body or error from None
    if term.variables:
        raise DebuggerError(f"{term.variables[0]} has no value here.")
    return Value("; ".join(program.evaluator.values_of(term)[:100]))


def _body(program: GroundProgram, state: State, body: tuple[Part, ...], bindings: Mapping[str, str]) -> Value:
    first = body[0]
    if (
        len(body) == 1
        and isinstance(first, Literal)
        and first.is_atom
        and not first.term.substitute(bindings).variables
    ):
        term = first.term.substitute(bindings)
        names = program.evaluator.values_of(term) if term.arguments or term.kind is Kind.POOL else [term.name]
        values = [truth_of(program, state, name) for name in names]
        if len(names) == 1:
            return Value(_OPPOSITES[values[0]] if first.sign == NOT else values[0])
        return _listing([f"{name}: {value}" for name, value in zip(names, values, strict=True)])
    found = matches(program, body, state.true, bindings)
    if found and found[0]:
        return _listing([", ".join(f"{name}={value}" for name, value in values.items()) for values in found])
    is_open = any(name not in bindings for part in body if isinstance(part, Literal) for name in part.term.variables)
    return Value("true" if found else "no match" if is_open else "false")


def _listing(rows: list[str]) -> Value:
    more = f"; … {len(rows) - _MATCHES_SHOWN:,} more" if len(rows) > _MATCHES_SHOWN else ""
    return Value("; ".join(rows[:_MATCHES_SHOWN]) + more, tuple(rows) if len(rows) > 1 else ())
