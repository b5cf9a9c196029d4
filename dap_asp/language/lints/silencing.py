"""A comment such as `% dap-asp: ignore equal-tuples` silences a lint for one statement."""

import re

from dap_asp.language.analysis.comments import comments_on

DIRECTIVE = "dap-asp: ignore"
_SILENCED = re.compile(r"dap-asp:\s*ignore\s+([a-z-]+(?:\s*,\s*[a-z-]+)*)")


def silenced_codes(text: str, start: int, end: int) -> set[str]:
    """The statement has these offsets in the text of its file."""
    lists = (codes for comment in comments_on(text, start, end) for codes in _SILENCED.findall(comment))
    return {code.strip() for codes in lists for code in codes.split(",")}
