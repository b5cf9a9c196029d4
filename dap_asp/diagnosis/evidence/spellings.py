"""A needed atom that nothing derives may have a name that the program spells otherwise."""

import re
from collections.abc import Iterator, Sequence

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Located
from dap_asp.language.syntax.similar_names import is_misspelling
from dap_asp.language.syntax.tokens import Token, is_name, tokenize, without_comments
from dap_asp.values.findings import Finding, Fix, Replacement, Severity, StatementSpan

_MOST_ATOMS = 50
_MOST_NAMES = 5


def _names(text: str) -> list[Token]:
    return [token for token in tokenize(text) if is_name(token.text) or token.text.startswith('"')]


def spelt_otherwise(analysis: Analysis, needed: Sequence[str]) -> Iterator[Finding]:
    """Yields findings like those of the lints, for the names of these atoms that no statement has."""
    names = dict.fromkeys(token.text for atom in needed[:_MOST_ATOMS] for token in _names(atom))
    texts = [without_comments(parsed.file.text) for parsed in analysis.files] if names else []
    unknown = [
        name for name in names if not any(re.search(rf"(?<![\w'\"]){re.escape(name)}(?![\w'])", text) for text in texts)
    ]
    for name in unknown[:_MOST_NAMES]:
        for index, parsed in enumerate(analysis.files):
            for statement in parsed.statements:
                if alike := [token for token in _names(statement.text) if is_misspelling(name, token.text)]:
                    yield _finding(index, statement, [one for one in alike if one.text == alike[0].text], name)


def _finding(file: int, statement: Located, tokens: Sequence[Token], name: str) -> Finding:
    spans = [token.span for token in tokens]
    fix = Fix(
        f"Writing `{name}` for `{tokens[0].text}`",
        tuple(Replacement(*span, name, statement.place_of(span)) for span in spans),
    )
    message = f"It has {tokens[0].text}, but the expectation has {name}. One of them may be misspelt."
    where = StatementSpan(file, statement.start, statement.end, statement.text)
    return Finding("spelt-otherwise", Severity.WARNING, message, statement.place_of(spans[0]), "", where, (fix,))
