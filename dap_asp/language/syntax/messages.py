"""clingo's messages, in plain words and at the user's place."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.scanning import STRING
from dap_asp.language.syntax.tree import ANONYMOUS, Aggregate, Function, Literal, Role, Rule
from dap_asp.language.syntax.variables import global_terms, global_variables, variables_in
from dap_asp.values.errors import SourceError
from dap_asp.values.places import Problem

_LOCATED = re.compile(r"^<(?:string|block)>:(\d+):(\d+)(?:-(?:(\d+):)?(\d+))?: (\w+): (.*(?:\n .*)*)", re.MULTILINE)
_STRINGS_AND_COMMENTS = re.compile(rf"{STRING}|%\*.*?\*%|%[^\n]*", re.DOTALL)
_GAPS = re.compile(rf"({STRING})|(?:\s|%\*.*?\*%|%[^\n]*)+", re.DOTALL)
_NEEDLESS_SPACES = re.compile(rf"({STRING})|(?<![\w']) | (?![\w'])")

# What to write today for the syntax of other systems. Tried in order on a statement that does not parse.
_DIALECTS = [
    (
        r"#(?:preference|optimize)\s*\(",
        "this is a program for asprin, which is not supported. Leave out its preferences to debug the rest.",
    ),
    (r"#hide\b", "#hide is gringo 3 syntax. List what to print with `#show p/1.`; `#show.` alone hides everything."),
    (r"#domain\b", "#domain is gringo 3 syntax. Put the domain literal in the body of each rule that needs it."),
    (r"#compute\b|^compute\b", "compute is gringo 3 syntax. Write a constraint such as `:- not a.`"),
    (r"#(?:base|cumulative|volatile)\b", "this is iclingo 3 syntax. Write `#program base.` or `#program step(t).`"),
    (r"#begin_lua\b", "#begin_lua is gringo 3 syntax, and Lua is not supported. Write `#script (python) ... #end.`"),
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

Locate = Callable[[int, int], tuple[SourceFile, int]]


def without_strings_and_comments(text: str) -> str:
    """The text at its old length, with comments blanked and strings emptied."""

    def blank(found: re.Match[str]) -> str:
        return '"' + "_" * (len(found[0]) - 2) + '"' if found[0][0] == '"' else re.sub(".", " ", found[0])

    return _STRINGS_AND_COMMENTS.sub(blank, text)


def one_line(text: str, compact: bool = False) -> str:
    """Without comments and line breaks. `compact` keeps only the spaces that separate words."""
    if "\n" in text or "%" in text or "  " in text or "\t" in text:
        text = _GAPS.sub(lambda found: found[1] or " ", text)
    return _NEEDLESS_SPACES.sub(r"\1", text) if compact and " " in text else text


def syntax_error(file: SourceFile, start: int, end: int, message: str) -> SourceError:
    """The error for a statement that clingo's parser refused with this message."""
    statement = SourceFile("", "", file.text[start:end])
    code = without_strings_and_comments(statement.text)
    for pattern, advice in _DIALECTS:
        if found := re.search(pattern, code):
            return file.error(start + found.start(), start + found.end(), advice)
    if re.search(r"\d\.\d", file.text[max(start - 2, 0) : end + 1]) and code.count("(") > code.count(")"):
        return file.error(end - 1, end, "clingo has no decimal numbers. Scale them to integers.")
    if not (found := _LOCATED.search(message)):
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
        return file.error(start + len(before), start + len(before), advice)
    token = "end of the text" if at_the_end else f"`{statement.text[first:last]}`"
    expected = found[6].partition(", expecting ")[2].strip()
    advice = f" Expected: {_plain_tokens(expected)}." if expected else ""
    if not balanced and (at_the_end or statement.text[first:last] in (".", ":-")):
        advice = " A bracket before it is not closed."
    first = len(before) if at_the_end else first
    return file.error(start + first, start + max(first, last), f"syntax error: unexpected {token}.{advice}")


def _plain_tokens(expected: str) -> str:
    words = {"<IDENTIFIER>": "a name", "<NUMBER>": "a number", "<STRING>": "a string", "<VARIABLE>": "a variable"}
    return " or ".join(words.get(token, "`" + token.strip('"') + "`") for token in expected.split(" or "))


def grounding_problem(
    message: str, locate: Locate, rule_at: Callable[[SourceFile, int], Rule | None]
) -> Problem | None:
    """A message of the grounder at its place, or None if it names no place in the program."""
    entries = []
    for found in _LOCATED.finditer(message):
        file, start = locate(int(found[1]), int(found[2]))
        _, end = locate(int(found[3] or found[1]), int(found[4] or found[2]))
        entries.append((file, start, end, found[5], " ".join(found[6].split())))
    if not entries:
        return None
    file, start, end, severity, text = entries[0]
    if text.startswith("unsafe variables"):
        unsafe = [entry for entry in entries[1:] if "'#" not in entry[4] or "#Anon" in entry[4]]
        if unsafe:
            names = [
                ANONYMOUS if "#Anon" in entry[4] else entry[4].split("'", 1)[1].rpartition("'")[0] for entry in unsafe
            ]
            rule = rule_at(file, start)
            return file.problem(*unsafe[0][1:3], " ".join(_unsafe(name, rule) for name in dict.fromkeys(names)))
    if text.startswith("atom does not occur") and "#" in text:  # clingo has renamed its variables
        text = f"{text.partition(':')[0]}: {one_line(file.text[start:end])}"
    if text.startswith("operation undefined"):
        text = f"`{file.text[start:end]}` is undefined for some values, and clingo drops those instances ({text})"
        text += _on_empty_extremes(rule_at(file, start), file.text[start:end])
    if text.startswith("tuple ignored") and (rule := rule_at(file, start)) and rule.role is Role.WEAK:
        text = (
            f"`{file.text[start:end]}` is no number, so clingo ignores this element. "
            "An element begins with its weight, and its atoms follow the colon: `1,X : p(X)`"
        )
    return file.problem(start, end, text + ".", "error" if severity == "error" else "warning")


def translated_problem(message: str, origins: Sequence[tuple[SourceFile, int, int]]) -> Problem | None:
    """A message on a translation, at the statement that its line comes from. It quotes nothing of the translation."""
    found = _LOCATED.search(message)
    if not found or int(found[1]) > len(origins):
        return None
    file, start, end = origins[int(found[1]) - 1]
    code = without_strings_and_comments(file.text[start:end])
    if found[6].startswith("unsafe variables"):
        names = [
            name for name in re.findall(r"note: '(.*)' is unsafe", message) if re.fullmatch(r"_*[A-Z][\w']*", name)
        ]
        name = names[0] if names else ANONYMOUS
        if first := re.search(rf"(?<![\w']){re.escape(name)}(?![\w'])", code):
            start, end = start + first.start(), start + first.end()
        return file.problem(start, end, f"Variable {name} is unsafe. No positive literal gives it a value.")
    if found[6].startswith("operation undefined"):
        return file.problem(
            start, end, "an operation is undefined for some values, which drops those instances.", "warning"
        )
    is_error = found[5] == "error"
    return file.problem(start, end, f"{found[6].partition(':')[0]}.") if is_error else None


def _on_empty_extremes(rule: Rule | None, term: str) -> str:
    for part in rule.body if rule else ():
        if isinstance(part, Aggregate) and part.function in (Function.MIN, Function.MAX):
            for name in set(variables_in(guard.term for guard in part.guards)) & set(re.findall(r"[\w']+", term)):
                value = "#sup" if part.function is Function.MIN else "#inf"
                advice = f"add `{name} != {value}`, and a rule for that case"
                return f". The {part.function.value} of nothing is {value}: {advice}"
    return ""


def _unsafe(name: str, rule: Rule | None) -> str:
    heading = f"Variable {name} is unsafe."
    if name == ANONYMOUS:
        return f"{heading} `_` can stand only for a whole argument of an atom in a body or a condition."
    if rule is None:
        return f"{heading} No positive literal gives it a value."
    occurrences = [one for part in rule.parts for term in part.all_terms() for one in term.variables]
    if occurrences.count(name) == 1 and re.fullmatch(r"[A-Z][a-z]\w+", name):
        constant = name[0].lower() + name[1:]
        return f'''{heading} A name with a capital is a variable. For a constant, write `{constant}` or `"{name}"`.'''
    if name not in global_variables(rule):
        return (
            f"{heading} It is local, as it occurs only inside aggregate elements or conditional literals, "
            "so a positive literal in that element's own condition has to give it a value."
        )
    users = [part for part in rule.parts if name in variables_in(global_terms(part))]
    where = "outside any aggregate" if not users else "in the head" if users[0] is rule.head else f"in `{users[0]}`"
    text = f"{heading} It is global, as it occurs {where}, so a positive body literal has to give it a value."
    literals = [part for part in users if isinstance(part, Literal) and part is not rule.head]
    aggregates = [part for part in rule.parts if isinstance(part, Aggregate)]
    if any(name in variables_in(one.term for one in e.condition) for part in aggregates for e in part.elements):
        text += " Literals inside an aggregate or a condition do not bind a global variable."
    if any(
        one in literals and isinstance(two, Aggregate) and two.function is Function.CONDITIONAL
        for one, two in pairwise(rule.body)
    ):
        text += " Only one literal stands before a colon: write the condition after each."
    if any(part.is_atom and part.sign for part in literals):
        text += " Literals under `not` bind nothing."
    if any(part.is_atom and not part.sign for part in literals):
        text += " clingo cannot solve the arithmetic around it."
    if any(not part.is_atom for part in literals):
        text += " A comparison binds it only as `X = term`, with the term's variables bound."
    return text
