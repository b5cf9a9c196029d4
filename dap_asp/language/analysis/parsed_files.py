"""One file as the analysis sees it: parsed statements, plain facts, and text that is only searched for names."""

import re
from bisect import bisect_right
from functools import cached_property

from dap_asp.language.analysis.facts import Facts
from dap_asp.language.analysis.statements import Located
from dap_asp.language.contents import Contents
from dap_asp.language.syntax.parser import parse_unchecked
from dap_asp.language.syntax.tokens import STRING, without_comments
from dap_asp.language.syntax.tree import Statement

_MOST_OF_A_LOADED_FILE = 1000  # statements besides its plain facts. Only generated files have more.
_LONGEST_STATEMENT = 10_000  # characters
_FACTS_OF_A_PREDICATE = 3
_MOST_FACTS = 500
_WORD = re.compile(r"[\w']+")


class ParsedFile:
    """The first facts of each predicate are among the statements, so that every predicate has a place."""

    def __init__(self, contents: Contents, most_statements: int = _MOST_OF_A_LOADED_FILE) -> None:
        self.contents, self.file = contents, contents.file
        self.most_statements = most_statements
        self.facts = Facts(contents)
        self.unexamined: list[int] = []  # These statements are broken, are scripts, or are too many or too long.
        self.too_long: list[int] = []
        self.first_beyond_limit: int | None = None
        self._located: dict[int, Located | None] = {}
        numbers = self._examined(most_statements) + self._first_facts()
        self.statements = [statement for statement in map(self.statement, sorted(set(numbers))) if statement]

    def _examined(self, most: int) -> list[int]:
        contents, numbers = self.contents, list[int]()
        for number in contents.outside_fact_runs():
            tree = contents.trees.get(number)
            if tree and tree.directive:  # Any statement may depend on a directive.
                numbers.append(number)
                self.unexamined += [number] if tree.keyword == "#script" or number in contents.broken else []
            elif len(numbers) >= most:
                self.first_beyond_limit = self.first_beyond_limit or number
                self.unexamined.append(number)
            elif contents.ends[number] - contents.starts[number] > _LONGEST_STATEMENT:
                self.too_long += [] if number in contents.broken or self._is_script(number) else [number]
                self.unexamined.append(number)
            else:
                numbers.append(number)
                if number in contents.broken or self._is_script(number) or self.statement(number) is None:
                    self.unexamined.append(number)
        return numbers

    def _is_script(self, number: int) -> bool:
        return self.file.text.startswith("#script", self.contents.starts[number])

    def _first_facts(self) -> list[int]:
        atoms = [atom for atoms in self.facts.sample.values() for atom in atoms[:_FACTS_OF_A_PREDICATE]]
        return list(self.facts.statements_of_atoms(atoms[:_MOST_FACTS]))

    def statement(self, number: int) -> Located | None:
        """Parses any statement on demand. Of a broken one it returns the end, if that is a statement by itself."""
        if number not in self._located:
            self._located[number] = self._locate(number)
        return self._located[number]

    def _locate(self, number: int) -> Located | None:
        contents = self.contents
        tree: Statement | None = contents.trees.get(number)
        if tree is None and number not in contents.broken:
            tree = parse_unchecked(contents.text(number))
        if tree is None:
            return None
        _, section = contents.sections[bisect_right(contents.sections, number, key=lambda one: one[0]) - 1]
        return Located(self.file, contents.ends[number] - len(tree.text), section, tree)

    def statement_at(self, offset: int) -> Located | None:
        number = bisect_right(self.contents.starts, offset) - 1
        statement = self.statement(number) if number >= 0 else None
        return statement if statement and statement.start <= offset < statement.end else None

    def number_of(self, statement: Located) -> int:
        return bisect_right(self.contents.starts, statement.start) - 1

    def is_recovered(self, statement: Located) -> bool:
        return self.number_of(statement) in self.contents.broken

    def is_plain_fact(self, statement: Located) -> bool:
        number, runs = self.number_of(statement), self.contents.fact_runs
        later = bisect_right(runs, number, key=lambda run: run.statements.start)
        return later > 0 and number in runs[later - 1].statements

    def fact(self, atom: str) -> Located | None:
        """The atom has to be in the sample."""
        return self.statement(next(self.facts.statements_of_atoms([atom])))

    @cached_property
    def unexamined_words(self) -> set[str]:
        """It has the names and strings that those statements may define, read or mean in any other way."""
        codes = "\n".join(map(self._unexamined_code, self.unexamined))
        return {*_WORD.findall(codes), *re.findall(STRING, codes)}

    def _unexamined_code(self, number: int) -> str:
        text = self.contents.text(number)
        if number in self.contents.broken and (recovered := self.contents.trees.get(number)):
            text = text.removesuffix(recovered.text)
        return text if self._is_script(number) else without_comments(text)
