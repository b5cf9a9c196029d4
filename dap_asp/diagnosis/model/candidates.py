"""A candidate is an edit of one or more statements, with the features that are known before it is tried."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from dap_asp.backend.trials.runs import Splice
from dap_asp.diagnosis.model.scores import Features
from dap_asp.diagnosis.mutations.literals import REMOVAL, literal_mutations
from dap_asp.diagnosis.mutations.sites import Mutation, Site
from dap_asp.diagnosis.mutations.terms import term_mutations
from dap_asp.language.analysis.safety import unsafe_variables
from dap_asp.language.analysis.statements import Located
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.parser import parse_unchecked
from dap_asp.language.syntax.scanning import Scanner
from dap_asp.language.syntax.tokens import Span, is_variable, one_line, spliced, tokenize
from dap_asp.values.findings import Finding
from dap_asp.values.words import shortened

_LONGEST = 2000  # characters; a longer statement is data
_LONGEST_QUOTE = 44
TWO_EDITS = "edit: two edits"


class Change(NamedTuple):
    statement: Located
    text: str  # It takes the statement's place, or else follows it.
    is_addition: bool = False

    @property
    def splice(self) -> Splice:
        statement = self.statement
        text = f"{statement.text}\n{self.text}" if self.is_addition else self.text
        return Splice(statement.file.key, statement.start, statement.end, text)

    def statements(self) -> list[Located] | None:
        """Parses the new text. Returns None if that is not valid, or not safe."""
        scanner, found = Scanner(SourceFile("", "", self.text)).scan(), []
        for start, end in zip(scanner.starts, scanner.ends, strict=True):
            if scanner.errors or not (tree := parse_unchecked(self.text[start:end])):
                return None
            found.append(replace(self.statement, tree=tree))
        return None if any(unsafe_variables(one.scopes) for one in found) else found


@dataclass(eq=False)
class Candidate:
    changes: tuple[Change, ...]
    features: Features
    mutation: Mutation | None = None
    remark: str = ""  # It follows the words for the mutation.

    @property
    def key(self) -> frozenset[tuple[object, str, bool]]:
        """Additions that differ only in the names of their variables, or in their place, are the same."""
        return frozenset(
            (one.statement.section, _renamed(one.text), True)
            if one.is_addition
            else (id(one.statement), one_line(one.text, True), False)
            for one in self.changes
        )

    @property
    def splices(self) -> list[Splice]:
        return [one.splice for one in self.changes]

    @property
    def is_a_fix(self) -> bool:
        """Says whether a lint proposes it."""
        return any(name.startswith("edit: fix of") for name in self.features)

    def followed_by(self, second: "Candidate", changes: tuple[Change, ...]) -> "Candidate":
        """The two edits count as their mean."""
        own = [
            {name: value for name, value in one.features.items() if not name.startswith("edit gives")}
            for one in (self, second)
        ]
        features = {name: sum(one.get(name, 0) for one in own) / 2 for name in {**own[0], **own[1]}}
        place = f" at {second.changes[0].statement.place}" if len(changes) > 1 else ""
        return Candidate(changes, {**features, TWO_EDITS: 1}, None, f"{self.words} and {second.words}{place}")

    @property
    def words(self) -> str:
        """Returns a phrase such as "writing `q(Y)` for `q(X)`"."""
        change, mutation = self.changes[0], self.mutation
        if mutation is None:
            return self.remark or f"adding `{shortened(one_line(change.text), 2 * _LONGEST_QUOTE)}`"
        return (mutation.words or _replacing(change.statement, mutation)) + self.remark


def _renamed(text: str) -> str:
    numbers: dict[str, int] = {}
    words = (token.text for token in tokenize(text))
    return " ".join(f"V{numbers.setdefault(word, len(numbers))}" if is_variable(word) else word for word in words)


def _replacing(statement: Located, mutation: Mutation) -> str:
    """Quotes the smallest literal around the edit, or else the term."""
    spans = sorted(mutation.replacements)
    whole = Span(spans[0].start, spans[-1].end)
    literals = [literal.span for scope in statement.scopes for literal in scope.own_literals]
    guards = [guard.span for rule in statement.rules for one in rule.aggregates for guard in one.guards]
    around = [
        one
        for one in (*literals, *guards, statement.span)
        if one.contains(whole) and one.end - one.start <= _LONGEST_QUOTE
    ]
    if (
        not around
        and len(set(mutation.replacements.values())) == 1
        and len({statement.text_of(one) for one in spans}) == 1
    ):
        spans, whole = spans[:1], spans[0]
    quoted = min(around, key=lambda one: one.end - one.start, default=whole)
    shifted = {Span(one.start - quoted.start, one.end - quoted.start): mutation.replacements[one] for one in spans}
    old, new = (shortened(one_line(spliced(statement.text_of(quoted), some)), _LONGEST_QUOTE) for some in ({}, shifted))
    if not old or not new:
        return f"adding `{new.strip()}`" if new else f"leaving out `{old.strip()}`"
    return f"changing the bound `{old}` to `{new}`" if quoted in guards else f"writing `{new}` for `{old}`"


def fixes(statement: Located, finding: Finding) -> Iterator[Change]:
    for fix in finding.fixes:
        yield Change(statement, spliced(statement.text, {Span(*one[:2]): one.text for one in fix.replacements}))


def _touches(mutation: Mutation, spans: Sequence[Span]) -> bool:
    return any(one.touches(other) for one in mutation.replacements for other in spans)


def mutants(site: Site, findings: Sequence[Finding], unmatched: Sequence[Span] = ()) -> list[Candidate]:
    """`findings` are the lints' on this statement, whose fixes are mutations too. `unmatched` is from its evidence."""
    statement = site.statement
    mutations = [
        Mutation(f"fix of a {finding.severity.value}", {Span(*one[:2]): one.text for one in fix.replacements}, "")
        for finding in findings
        for fix in finding.fixes
    ]
    if len(statement.text) <= _LONGEST:
        mutations += [*term_mutations(site), *literal_mutations(site)]
    counts, found = Counter(one.kind for one in mutations), dict[str, Candidate]()
    marked = [
        Span(*(statement.file.offset(*one) - statement.start for one in (each.place[2:4], each.place[4:6])))
        for each in findings
    ]
    for mutation in (one for one in mutations if one.replacements):
        text = spliced(statement.text, mutation.replacements)
        if text in found:
            found[text].features[f"edit: {mutation.kind}"] = found[text].features.get(
                f"edit: {mutation.kind}", mutation.kind.startswith("fix")
            )
            continue
        is_marked = _touches(mutation, marked)
        features: Features = {
            "edit": 1,
            f"edit: {mutation.kind}": 1,
            "edit: one of many of its kind": math.log(counts[mutation.kind]),
            "edit: where a lint points": is_marked,
            "edit: beside what a lint points at": bool(findings) and not is_marked,
            "edit: of what lets the rejected atoms through": mutation.kind != REMOVAL and _touches(mutation, unmatched),
        }
        found[text] = Candidate((Change(statement, text),), features, mutation)
    for candidate in (one for one in found.values() if one.is_a_fix):
        candidate.features["edit: fix of a lint"] = 1
    return [one for text, one in found.items() if text != statement.text]
