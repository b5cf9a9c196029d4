"""Reads the files of a dialect into a `Program`: first all statements are parsed, and then translated in order."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence

from dap_asp.language.contents import Section
from dap_asp.language.dialects import parsing
from dap_asp.language.dialects.dlv import Dlv
from dap_asp.language.dialects.gringo3_directives import STEP, VOLATILE, Gringo3
from dap_asp.language.dialects.hex import Hex
from dap_asp.language.dialects.plugins.hosting import Plugins
from dap_asp.language.dialects.rendering import rendered
from dap_asp.language.dialects.translated import Language
from dap_asp.language.dialects.translator import Parsed, Translation
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.loaded_files import LoadedFile
from dap_asp.language.loading import Loader, consts_of
from dap_asp.language.log import Ground, Parts
from dap_asp.language.program import Program, Unit
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.scanning import Scanner
from dap_asp.language.syntax.tokens import STRING, one_line
from dap_asp.language.syntax.tree import RESERVED, Rule, Statement
from dap_asp.runtime.monitor import Monitor
from dap_asp.values.advice import given, named
from dap_asp.values.errors import DebuggerError, Setting, SourceError
from dap_asp.values.options import Options


def load(dialect: str, options: Options, monitor: Monitor, invented_names: Iterable[str] = ()) -> Program:
    loader = _Loader(dialect, options)
    loader.read_all(options.files)
    return loader.translated(monitor, invented_names)


def parses(dialect: str, file: SourceFile) -> bool:
    try:
        scanner = parsing.scan(dialect, file)
        for start, end, fact in zip(scanner.starts, scanner.ends, scanner.facts, strict=True):
            if fact is None and not file.text.startswith("#include", start):
                parsing.parse(dialect, file, start, end)
    except SourceError:
        return False
    return True


class _TranslatedFile(LoadedFile):
    def __init__(self, scanner: Scanner, section: Section) -> None:
        super().__init__(scanner, section)
        self.translated: dict[int, Translation] = {}

    def rules(self, statement: int) -> Iterator[tuple[Sequence[Rule], str]]:
        return iter(self.translated[statement].rules) if statement in self.translated else super().rules(statement)

    def written_trees(self) -> dict[int, Statement]:
        text = self.file.text
        return {index: one.statement(text[slice(*self.span(index))]) for index, one in self.translated.items()}

    def unit(self) -> Unit:
        """Each statement has one line."""
        lines, defining = [], []
        for statement, fact in enumerate(self.scanner.facts):
            translation = self.translated.get(statement, Translation())
            rules = [rule for rules, _ in translation.rules for rule in rules]
            start = self.replacements.get(statement, "") if fact is None else f"{fact}."
            if section := translation.section:
                start = f"#program {section.name}({','.join(section.parameters)})."
            shows = [] if translation.shown is None else ["#show.", *(f"#show {one}." for one in translation.shown)]
            lines.append("".join([start, *map(rendered, rules), *shows]))
            defining.append("".join([start, *(rendered(rule) for rule in rules if rule.head)]))
        text, origins = "\n".join(lines), tuple(zip(self.scanner.starts, self.scanner.ends, strict=True))
        whole = (0, len(self.file.text), text)
        return Unit(self.sections[0][1], text, "\n".join(defining), (whole,), origins or ((0, 0),))


class _Loader(Loader):
    def __init__(self, dialect: str, options: Options) -> None:
        super().__init__(Program(consts=consts_of(options)), options)
        self._dialect, self._options = dialect, options
        self._order: list[
            tuple[_TranslatedFile, int, Parsed | None]
        ] = []  # plain facts are not parsed unless they have to be

    def scanned(self, file: SourceFile, section: Section) -> LoadedFile:
        return _TranslatedFile(parsing.scan(self._dialect, file), section)

    def to_read(self, loaded: LoadedFile) -> Iterable[int]:
        return range(len(loaded.scanner.facts))

    def _statement(self, loaded: LoadedFile, statement: int) -> None:
        assert isinstance(loaded, _TranslatedFile)
        file, (start, end) = loaded.file, loaded.span(statement)
        if file.text.startswith("#include", start) and file.text[start:end].count('"'):
            super()._statement(loaded, statement)
        elif loaded.scanner.facts[statement] is None:
            if RESERVED in re.sub(STRING, "", one_line(file.text[start:end])):
                raise file.error(start, end, f"names with {RESERVED} are reserved for the debugger.")
            self._order.append((loaded, statement, self._parsed(loaded, statement)))
        else:
            self._order.append((loaded, statement, None))

    def _parsed(self, loaded: LoadedFile, statement: int) -> Parsed:
        file, span = loaded.file, loaded.span(statement)
        return Parsed(parsing.parse(self._dialect, file, *span), file, *span)

    def translated(self, monitor: Monitor, invented_names: Iterable[str]) -> Program:
        self.raise_errors()
        plugins = self._plugins()
        plugins.report_to(monitor)
        translator = self._translator(plugins, invented_names)
        facts = [fact for loaded, statement, _ in self._order if (fact := loaded.scanner.facts[statement])]
        translator.predicates.update(map(predicate_of, facts))
        translator.survey([parsed for _, _, parsed in self._order if parsed], facts)
        for loaded, statement, parsed in self._order:
            defined = translator.constants.keys() - self.program.consts
            if parsed or (defined and not defined.isdisjoint(re.split("[(),]", loaded.scanner.facts[statement] or ""))):
                self._keep(loaded, statement, translator.translate(parsed or self._parsed(loaded, statement)))
        if isinstance(translator, Gringo3) and (rest := translator.rest_shown()).shown is not None:
            self._keep_at_the_end(rest)
        self.program.dialect = Language(self._dialect, translator, plugins)
        return self.finish([Ground(self._parts(), self.unit_count)])

    def _plugins(self) -> Plugins:
        options = self._options
        paths = [os.path.abspath(options.path(name)) for name in options.plugins]
        for path in paths:
            if not os.path.isfile(path):
                raise DebuggerError(f"{path}: there is no such file.")
            if not options.allow_scripts:
                raise DebuggerError(
                    f"{path} would run as Python code. If you trust it, {given('allowScripts')}."
                ).suggesting(Setting("allowScripts", True))
        return Plugins(paths, str(self.cwd), max(options.solve_timeout, 1))

    def _translator(self, plugins: Plugins, invented_names: Iterable[str]) -> Gringo3 | Dlv:
        consts, maxint = self.program.consts, self._options.maxint
        if self._dialect == "gringo3":
            return Gringo3(consts)
        return (
            Hex(consts, maxint, plugins.signatures, invented_names) if self._dialect == "hex" else Dlv(consts, maxint)
        )

    def _keep(self, loaded: _TranslatedFile, statement: int, translation: Translation) -> None:
        loaded.translated[statement], loaded.scanner.facts[statement] = translation, None
        loaded.trees[statement] = []  # so that it joins no family
        self.program.warnings += translation.warnings
        if translation.section:
            loaded.sections = sorted([*loaded.sections, (statement, translation.section)], key=lambda one: one[0])
        if translation.shown is not None:
            self.program.shown = (self.program.shown or set()) | translation.shown

    def _keep_at_the_end(self, rest: Translation) -> None:
        """It goes with the last #hide."""
        loaded, statement, _ = [one for one in self._order if one[2] and one[2].tree.data == "output"][-1]
        own = loaded.translated[statement]
        self._keep(loaded, statement, Translation(own.rules + rest.rules, (own.shown or set()) | (rest.shown or set())))

    def _parts(self) -> Parts:
        horizon = self._options.horizon
        if len(self.sections) == 1:
            return [("base", ())]
        if horizon is None:
            raise DebuggerError(
                f"The program has #cumulative or #volatile. Give its last step with {named('horizon')}."
            )
        self.program.steps = horizon
        steps: Parts = [(STEP, (str(step),)) for step in range(1, horizon + 1)]
        return [("base", ()), *steps, (VOLATILE, (str(horizon),))]
