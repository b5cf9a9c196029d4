"""A picture of a state, drawn by an encoding in clingraph's format."""

import re
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

import clingo

from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.control.scripts import Scripts
from dap_asp.backend.control.search import Search, until_interrupted
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.rows.dependencies import predicates_in
from dap_asp.engine.state import State
from dap_asp.language.files.writing import write_atomically
from dap_asp.language.loading import load
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import STRING
from dap_asp.runtime.watchdog import LimitPassed
from dap_asp.values.advice import named
from dap_asp.values.errors import DebuggerError, Runaway
from dap_asp.values.options import Options

FALSE = "_false"  # wraps the false atoms, as in _false(wall(1,2))
_MOST_DRAWN = 20_000
_RENDERED = ("svg", "png", "pdf")
_ENTITIES = {
    "&": "&amp;",
    "<": "&lt;",
    ">": "&gt;",
    "{": "&#123;",
    "}": "&#125;",
    "\\": "&#92;&#92;",
    '"': "&quot;",
}


def draw(program: GroundProgram, options: Options, state: State) -> dict[str, str]:
    """The Graphviz source of each graph. The encoding is read anew each time, so that it can be edited."""
    if options.visualization is None:
        raise DebuggerError(f"There is no picture. Name an encoding that draws one with {named('visualization')}.")
    try:  # late, for start-up time
        import clingraph.orm
        from clingraph.clingo_utils import ClingraphContext
        from jinja2.sandbox import SandboxedEnvironment
    except ImportError:
        raise DebuggerError("Pictures need the package clingraph. Install it with `pip install clingraph`.") from None
    # clingraph takes attribute values as Jinja templates, which could run any code outside a sandbox.
    clingraph.orm.Template = SandboxedEnvironment().from_string
    monitor = program.monitor
    source = load(
        Options(
            [options.visualization], options.cwd, program.source.consts, ["base"], allow_scripts=options.allow_scripts
        )
    )
    rules = [statement.rule for statement in (*source.statements.values(), *source.directives)]
    used = predicates_in(part for rule in rules for part in rule.parts)
    used.update(*(predicates_in(family.rule.parts, family) for family in source.families))
    true = state.true_atoms()
    facts = [f"{atom}." for atom in program.as_source(true[program.instances.atoms_of(used)[true]])]
    if Signature(FALSE, 1) in used:
        facts += [f"{FALSE}({atom})." for atom in program.as_source(state.false_atoms())]
    constants = [text for name, text in program.source.const_statements.items() if name not in source.const_statements]
    helpers, strings = ClingraphContext(), _StateStrings("".join(facts))
    builtins = {name: strings.guarded(getattr(helpers, name)) for name in vars(ClingraphContext) if name[0] != "_"}
    scripts = Scripts(source, monitor, builtins)
    grounding, symbols = Grounding(source, scripts, ["--opt-mode=ignore"]), list[clingo.Symbol]()
    extra = "".join([*constants, *facts])

    def ground() -> None:
        scripts.load(options.cwd)
        grounding.ground_program(extra)

    try:
        program.evaluator.watchdog().run(ground)
    except LimitPassed as error:
        raise Runaway(f"Grounding {options.visualization} was stopped {error.when}.") from None
    search = Search(grounding.control, [], lambda model: symbols.extend(model.symbols(shown=True)))
    if not search.finish(until_interrupted(monitor, "Drawing")).satisfiable:
        raise DebuggerError(f"{options.visualization} has no answer set for this state, so there is no picture.")
    return _graphs([strings.escaped(symbol) for symbol in symbols if _is_drawing(symbol)], str(options.visualization))


class _StateStrings:
    """They must not turn into HTML labels or templates. The encoding sees them unchanged, and can match them."""

    def __init__(self, facts: str) -> None:
        self._strings = {clingo.parse_term(text) for text in set(re.findall(STRING, facts))}

    def escaped(self, symbol: clingo.Symbol) -> clingo.Symbol:
        """Graphviz reads entities in any label."""
        if symbol.type == clingo.SymbolType.Function:
            return clingo.Function(symbol.name, list(map(self.escaped, symbol.arguments)), symbol.positive)
        return clingo.String(symbol.string.translate(str.maketrans(_ENTITIES))) if symbol in self._strings else symbol

    def guarded(self, helper: Callable[..., clingo.Symbol]) -> Callable[..., clingo.Symbol]:
        """In what a helper such as @concat returns, they could no longer be found."""
        return lambda *arguments: helper(*map(self.escaped, arguments))


def _is_drawing(symbol: clingo.Symbol) -> bool:
    if symbol.type != clingo.SymbolType.Function:
        return False
    return len(symbol.arguments) in {"graph": (1, 2), "node": (1, 2), "edge": (1, 2), "attr": (4,)}.get(symbol.name, ())


def _graphs(symbols: list[clingo.Symbol], name: str) -> dict[str, str]:
    from clingraph import Factbase, compute_graphs  # late, for start-up time

    if len(symbols) > _MOST_DRAWN:
        raise DebuggerError(
            f"The picture has {len(symbols):,} nodes, edges and attributes; the limit is {_MOST_DRAWN:,}."
        )
    if not any(symbol.name in ("node", "edge") for symbol in symbols):
        return {}
    try:
        facts = Factbase()
        facts.add_fact_string("".join(f"{symbol}." for symbol in sorted(symbols)))
        return {str(title): str(graph.source) for title, graph in compute_graphs(facts).items()}
    except Exception as error:  # clingraph, clorm and Jinja each have their own
        raise DebuggerError(f"clingraph cannot draw what {name} derives: {error}") from None


def write_picture(graphs: dict[str, str], path: Path) -> list[Path]:
    """One file for each graph, in the format that the extension names."""
    kind = path.suffix[1:].lower()
    if kind not in (*_RENDERED, "dot", "gv"):
        raise DebuggerError(f"The name of a picture has to end in .{', .'.join(_RENDERED)} or .dot.")
    dot = shutil.which("dot")
    if kind in _RENDERED and not dot:
        raise DebuggerError(f"Writing .{kind} needs Graphviz's `dot`. Install Graphviz, or write a .dot file.")
    paths = []
    for number, source in enumerate(graphs.values(), 1):
        data = source.encode()
        if kind in _RENDERED and dot:
            done = subprocess.run([dot, f"-T{kind}"], input=data, capture_output=True)
            if done.returncode:
                raise DebuggerError(f"Graphviz failed: {done.stderr.decode(errors='replace').strip()}")
            data = done.stdout
        paths.append(path if len(graphs) == 1 else path.with_stem(f"{path.stem}-{number}"))
        write_atomically(paths[-1], data)
    return paths
