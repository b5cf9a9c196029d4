"""Which predicates a program defines and reads, and how they depend on each other."""

from collections.abc import Collection, Sequence
from functools import cached_property

from dap_asp.language.analysis.parsed_files import ParsedFile
from dap_asp.language.analysis.statements import Mention, Use
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import function
from dap_asp.language.syntax.tree import NOT, RESERVED
from dap_asp.language.syntax.variables import variables_in


class Predicates:
    """The sets come from the examined statements and the sample of facts. The methods also allow for the rest."""

    def __init__(self, files: Sequence[ParsedFile], inputs: Collection[Signature], has_unread_files: bool) -> None:
        """The `inputs` count as if #defined had declared them."""
        self._files, self._has_unread_files = files, has_unread_files
        self.mentions: dict[Signature, list[Mention]] = {}
        for statement in (statement for file in files for statement in file.statements):
            for mention in statement.mentions:
                if RESERVED not in mention.predicate.name or mention.span.end:
                    self.mentions.setdefault(mention.predicate, []).append(mention)
        self.defined = self._with(Use.FACT, Use.DERIVED, Use.CHOSEN, Use.EXTERNAL)
        self.defined.update(predicate for file in files for predicate in file.facts.sample)
        self.read = self._with(Use.READ)
        self.shown = self._with(Use.SHOWN)
        self.declared = self._with(Use.DECLARED).union(inputs)
        self._closures: dict[Signature, set[Signature]] = {}
        self._chosen: dict[Signature, bool] = {}

    def _with(self, *uses: Use) -> set[Signature]:
        return {predicate for predicate, each in self.mentions.items() if any(one.use in uses for one in each)}

    def definitions(self, predicate: Signature) -> list[Mention]:
        return [one for one in self.mentions.get(predicate, ()) if one.use.defines]

    def readers(self, predicate: Signature) -> list[Mention]:
        """Returns the mentions that read or show it."""
        return [one for one in self.mentions.get(predicate, ()) if one.use in (Use.READ, Use.SHOWN)]

    def may_occur_elsewhere(self, name: str) -> bool:
        """Says whether a script, a broken statement or a file that could not be read may have this name."""
        return self._has_unread_files or any(name.lstrip("-") in file.unexamined_words for file in self._files)

    def is_open(self, predicate: Signature) -> bool:
        """Says whether it may have definitions that the analysis does not see."""
        return predicate in self.declared or self.may_occur_elsewhere(predicate.name)

    def has_facts(self, predicate: Signature) -> bool:
        return any(file.facts.has(predicate) for file in self._files)

    @cached_property
    def undefined(self) -> list[Signature]:
        """These are read or shown, and surely neither defined nor declared. They are in the order of the text."""
        wanted = (one for one in self.mentions if one not in self.defined)
        return [one for one in wanted if not self.is_open(one) and not self.has_facts(one)]

    @cached_property
    def unread(self) -> list[Signature]:
        """These are defined, and surely neither read nor named by #show or #defined."""
        defined = (one for one in self.mentions if one in self.defined)
        return [one for one in defined if one not in self.read and one not in self.shown and not self.is_open(one)]

    @cached_property
    def atoms_with_variables(self) -> dict[str, list[str]]:
        """It has each way in which the rules write such an atom, with its variables."""
        atoms = (function(name.name, *one.arguments) for name, each in self.mentions.items() for one in each)
        return {str(atom): names for atom in atoms if (names := variables_in([atom]))}

    # Dependencies

    def _read_by_definitions(self, predicate: Signature) -> list[Mention]:
        statements = dict.fromkeys(one.statement for one in self.definitions(predicate))
        return [one for statement in statements for one in statement.mentions if one.use is Use.READ]

    @cached_property
    def _needs(self) -> dict[Signature, set[Signature]]:
        return {one: {read.predicate for read in self._read_by_definitions(one)} for one in self.mentions}

    def dependencies(self, predicate: Signature) -> set[Signature]:
        """Returns the predicates that its rules read, directly or not."""
        if predicate not in self._closures:
            found, remaining = set[Signature](), [predicate]
            while remaining:
                new = self._needs.get(remaining.pop(), set()) - found
                found |= new
                remaining += new
            self._closures[predicate] = found
        return self._closures[predicate]

    def is_chosen(self, predicate: Signature) -> bool:
        """Says whether a choice, a disjunction or a cycle through `not` leaves its atoms to the solver."""
        if predicate not in self._chosen:
            self._chosen[predicate] = self._is_chosen(predicate)
        return self._chosen[predicate]

    def _is_chosen(self, predicate: Signature) -> bool:
        if any(one.use is Use.CHOSEN for one in self.mentions.get(predicate, ())):
            return True
        negated = (one.predicate for one in self._read_by_definitions(predicate) if one.sign >= NOT)
        return any(predicate == one or predicate in self.dependencies(one) for one in negated)

    def depends_on_choices(self, predicate: Signature) -> bool:
        """Says whether the grounder cannot tell which of its atoms are true."""
        return any(one in self._external or self.is_chosen(one) for one in (predicate, *self.dependencies(predicate)))

    @cached_property
    def _external(self) -> set[Signature]:
        return self._with(Use.EXTERNAL)
