"""Which language a program's files are in. It is never guessed from a text that clingo can read."""

from pathlib import Path

from dap_asp.language.dialect import BY_SUFFIX, DIALECTS
from dap_asp.language.files.decoding import decode, read_text
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.loading import load
from dap_asp.language.program import Program
from dap_asp.runtime.monitor import Monitor
from dap_asp.values.advice import given, named
from dap_asp.values.errors import DebuggerError, Setting, SourceError
from dap_asp.values.options import Options

_MOST_ROUNDS = 10
_LONGEST_TRIED = 30_000 << 20


def read_files(options: Options, monitor: Monitor) -> Program:
    if options.dialect not in (None, *DIALECTS):
        raise DebuggerError(
            f"There is no dialect `{options.dialect}`. {named('dialect')} can be {', '.join(DIALECTS)}."
        )
    source = _read(options, monitor)
    dialect = source.dialect.name
    if options.maxint is not None and dialect not in ("dlv", "hex"):
        raise DebuggerError(f"{named('maxint')} is for the dialects dlv and hex. Name one with {named('dialect')}.")
    if options.plugins and dialect != "hex":
        raise DebuggerError(f"Plugins are for the dialect hex. To use it, {given('dialect', 'hex')}.")
    source.is_flp = dialect in ("dlv", "hex")
    return source


def _read(options: Options, monitor: Monitor) -> Program:
    if options.dialect and options.dialect != "clingo":
        return _read_in(options.dialect, options, monitor)
    try:
        return load(options)
    except SourceError as error:
        if options.dialect:
            raise
        named = {BY_SUFFIX.get(Path(name).suffix.lower()) for name in options.files}
        if Path(error.problems[0].place.path).suffix.lower() not in BY_SUFFIX:
            raise _with_advice(error, options) from None
    return _read_in("hex" if "hex" in named else "dlv", options, monitor)


def _read_in(dialect: str, options: Options, monitor: Monitor) -> Program:
    from dap_asp.backend.opening.invented_values import add_invented_values, invented_names  # likewise
    from dap_asp.language.dialects import loading  # late, for start-up time

    names: set[str] = set()
    for _ in range(_MOST_ROUNDS):
        source = loading.load(dialect, options, monitor, names)
        add_invented_values(source, options, monitor)
        if not (new := invented_names(source, options, monitor)):
            return source
        names |= new

        source.dialect.close()
    raise DebuggerError(f"Plugins that keep inventing predicate names, such as {min(new)}, are not supported.")


def _with_advice(error: SourceError, options: Options) -> DebuggerError:
    from dap_asp.language.dialects import (
        loading,  # late, for start-up time
        parsing,  # late, for start-up time
    )

    first, *others = error.problems
    name = first.place.name
    text = (decode(options.contents[name], name) if name in options.contents else read_text(Path(first.place.path)))[0]
    if len(text) > _LONGEST_TRIED or error.settings or first.code == "missing-include":
        return error
    fitting = [one for one in DIALECTS[1:] if loading.parses(one, SourceFile("", "", text))]
    fitting = [one for one in fitting if one != "hex" or "dlv" not in fitting]
    if not fitting:
        return error
    titles, flags = " or ".join(parsing.TITLES[one] for one in fitting), " or ".join(fitting)
    message = f"{first.message} The file parses as {titles}: if that is its language, {given('dialect', flags)}."
    settings = (Setting("dialect", one) for one in fitting)
    return SourceError([first._replace(message=message), *others]).suggesting(*settings)
