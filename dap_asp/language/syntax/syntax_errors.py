"""Says in plain words why clingo's parser has refused a statement."""

import re

from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.tokens import without_strings_and_comments
from dap_asp.values.errors import SourceError

LOCATED = re.compile(r"^<(?:string|block)>:(\d+):(\d+)(?:-(?:(\d+):)?(\d+))?: (\w+): (.*(?:\n .*)*)", re.MULTILINE)

_UNSUPPORTED = [
    (
        r"#(?:preference|optimize)\s*\(",
        "this is a program for asprin, which is not supported. Leave out its preferences to debug the rest.",
    ),
    (r"#begin_lua\b", "#begin_lua is gringo 3 syntax, and Lua is not supported. Write `#script (python) ... #end.`"),
]
# What to write today for the syntax of other systems. Tried in order on a statement that does not parse.
_DIALECTS = [
    (r"#hide\b", "#hide is gringo 3 syntax. List what to print with `#show p/1.`; `#show.` alone hides everything."),
    (r"#domain\b", "#domain is gringo 3 syntax. Put the domain literal in the body of each rule that needs it."),
    (r"#compute\b|^compute\b", "compute is gringo 3 syntax. Write a constraint such as `:- not a.`"),
    (r"#(?:base|cumulative|volatile)\b", "this is iclingo 3 syntax. Write `#program base.` or `#program step(t).`"),
    (r"#m(?:in|ax)imi[sz]e\s*\[", "square brackets are gringo 3 syntax. Write `#minimize { W,X : p(X,W) }.`"),
    (r"#(?:sum|count|min|max)\s*\[", "square brackets are gringo 3 syntax. Write `#sum { W,X : p(X,W) }`."),
    (r"#(?:abs|pow|div|mod)\b", "this is gringo 3 syntax. Write `|X|`, `X**Y`, `X/Y` or `X\\Y`."),
    (
        r"#(?:even|odd|avg|times)\b",
        "clingo has no such aggregate. Assign a #sum or #count to a variable and test that.",
    ),
    (r"#maxint\b", "#maxint is DLV syntax. Write `#const maxint = 10.` and use the interval `0..maxint`."),
    (r"#(?:int|succ|prec)\s*\(", "this is a DLV built-in. Write `X = 0..n` or `Y = X+1`."),
    (r"^:~[^\[]*\[[^\]@]*:[^\]]*\]", "`[weight:level]` is DLV syntax. Write `[weight@level, terms]`."),
    (r"(?<=[\w)]\s)\s*v(?=\s+-?[a-z])", "`v` is DLV's disjunction. Write `;` or `|`."),
    (r"(?<=[\w)])\s*\?\s*$", "queries with `?` are DLV syntax. Write a constraint, or `#show` the atom."),
    (r"^const\b", "`const` is lparse syntax. Write `#const n = 1.`"),
    (r"^hide\b|^show\b(?=\s+[a-z])", "this is lparse syntax. Write `#show p/1.`"),
    (r"[(,=]\s*\[", "clingo has no lists. State one fact for each member, or write a tuple such as `(a,b)`."),
    (
        r"\{[^{};:]*\)\s*,[^{};:]*:[^{}]*\}",
        "only one literal can stand before a colon. Give each its own condition: `{ a(X) : d(X); b(X) : d(X) }`.",
    ),
    (r"&&|(?<=\s)and(?=\s)", "write a comma for `and`."),
    (r"\|\||(?<=\s)or(?=\s)", "a body has no `or`. Write one rule, or one breakpoint, for each alternative."),
    (r"\\\+", "`\\+` is Prolog's negation. Write `not`."),
    (r"\\==?|=\\=", "this is Prolog's inequality. Write `!=`."),
    (r"=<", "`=<` is Prolog's spelling. Write `<=`."),
    (r"=>", "write `>=`, and not `=>`."),
    (r"(?<=\s)is(?=\s)", "`is` is Prolog's assignment. Write `=`."),
    (r"^//|^/\*|^#\s", "comments begin with `%`, or stand between `%*` and `*%`."),
    (r"(?<![\w'])'[^'\n]*'", 'strings take double quotes: "text".'),
    (r"(?<![\w'])0\d+", "a number cannot begin with 0. Drop the zeros, or write it as a string."),
    (
        r"(?<![\w'])[A-Z][\w']*(?=\()",
        "a name that begins with a capital is a variable. Predicates begin in lower case.",
    ),
    (r"(?<!^)\[[^\]]*=[^\]]*\]", "weights in square brackets are gringo 3 syntax. Write `#sum { W,X : p(X,W) }`."),
    (r"\{[^{};:]*:[^{};:]*:[^{};]*\}", "conditions joined by `:` are gringo 3 syntax. Write `{ a : b, c }`."),
    (
        r"\{[^{};:]*\)\s*,[^{};:]*\}|\{[\w\s]*,[\w\s,]*\}",
        "a comma between elements is gringo 3 syntax. Write `{ a; b }`.",
    ),
]


def syntax_error(file: SourceFile, start: int, end: int, message: str) -> SourceError:
    """The error for a statement that clingo's parser refused with this message."""
    statement = SourceFile("", "", file.text[start:end])
    code = without_strings_and_comments(statement.text)
    for kind, advices in (("unsupported", _UNSUPPORTED), ("other-language", _DIALECTS)):
        for pattern, advice in advices:
            if found := re.search(pattern, code):
                return file.error(start + found.start(), start + found.end(), advice, kind)
    if re.search(r"\d\.\d", file.text[max(start - 2, 0) : end + 1]) and code.count("(") > code.count(")"):
        return file.error(end - 1, end, "clingo has no decimal numbers. Scale them to integers.", "decimal-number")
    if not (found := LOCATED.search(message)):
        return file.error(start, end, f"this cannot be parsed. {message.strip()}")
    first = statement.offset(int(found[1]), int(found[2]), "utf-8")
    last = statement.offset(int(found[3] or found[1]), int(found[4] or found[2]), "utf-8")
    before = code[:first].rstrip()
    balanced = all(before.count(opener) == before.count(closer) for opener, closer in ("()", "{}"))
    at_the_end = "EOF" in found[6].partition("expecting")[0]
    if at_the_end and code.startswith((":~", "#heuristic")) and before.endswith("."):
        return file.error(start, end, "this statement needs a tuple in square brackets after it, such as `[1@0]`.")
    if balanced and (at_the_end or ("\n" in code[len(before) : first] and re.search(r"[\w)}\"]$", before))):
        advice = "the final period is missing." if at_the_end else "a period (or a comma) is missing here."
        return file.error(start + len(before), start + len(before), advice, "missing-period")
    token = "end of the text" if at_the_end else f"`{statement.text[first:last]}`"
    expected = found[6].partition(", expecting ")[2].strip()
    advice = f" Expected: {_plain_tokens(expected)}." if expected else ""
    kind = "syntax"
    if not balanced and (at_the_end or statement.text[first:last] in (".", ":-")):
        advice, kind = " A bracket before it is not closed.", "unclosed-bracket"
    first = len(before) if at_the_end else first
    return file.error(start + first, start + max(first, last), f"syntax error: unexpected {token}.{advice}", kind)


def _plain_tokens(expected: str) -> str:
    words = {"<IDENTIFIER>": "a name", "<NUMBER>": "a number", "<STRING>": "a string", "<VARIABLE>": "a variable"}
    return " or ".join(words.get(token, "`" + token.strip('"') + "`") for token in expected.split(" or "))
