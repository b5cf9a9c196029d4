"""Puts the messages of clingo's grounder in plain words, and at the user's place."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.syntax_errors import LOCATED
from dap_asp.language.syntax.tokens import one_line, without_strings_and_comments
from dap_asp.language.syntax.tree import ANONYMOUS, Aggregate, Function, Literal, Role, Rule
from dap_asp.language.syntax.variables import global_terms, global_variables, variables_in
from dap_asp.values.places import Problem

Locate = Callable[[int, int], tuple[SourceFile, int]]


def grounding_problem(
    message: str, locate: Locate, rule_at: Callable[[SourceFile, int], Rule | None]
) -> Problem | None:
    """A message of the grounder at its place, or None if it names no place in the program."""
    entries = []
    for found in LOCATED.finditer(message):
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
            return file.problem(*unsafe[0][1:3], " ".join(why_unsafe(name, rule) for name in dict.fromkeys(names)))
    if text.startswith("atom does not occur") and "#" in text:  # clingo has renamed its variables
        text = f"{text.partition(':')[0]}: {one_line(file.text[start:end])}"
    if text.startswith("operation undefined"):
        text = f"`{file.text[start:end]}` is undefined for some values, and clingo drops those instances ({text})"
        text += _on_empty_extremes(rule_at(file, start), file.text[start:end])
    if text.startswith("tuple ignored") and (rule := rule_at(file, start)) and rule.role is Role.WEAK:
        text = (
            f"`{file.text[start:end]}` is not a number, so clingo ignores this element. "
            "An element begins with its weight, and its atoms follow the colon: `1,X : p(X)`"
        )
    return file.problem(start, end, text + ".", "error" if severity == "error" else "warning")


def translated_problem(message: str, origins: Sequence[tuple[SourceFile, int, int]]) -> Problem | None:
    """A message on a translation, at the statement that its line comes from. It quotes nothing of the translation."""
    found = LOCATED.search(message)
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


def as_constant(variable: str) -> str:
    return variable.lower() if variable.isupper() else variable[0].lower() + variable[1:]


def looks_like_a_constant(name: str, rule: Rule) -> bool:
    """Says whether the variable is a word that occurs once, or stands in a fact."""
    occurrences = [one for term in rule.all_terms() for one in term.variables]
    pattern = r"[A-Z][a-z]\w+" if rule.body or rule.aggregates else r"[A-Z][A-Za-z]\w*"
    return occurrences.count(name) == 1 and bool(re.fullmatch(pattern, name))


def why_unsafe(name: str, rule: Rule | None) -> str:
    heading = f"Variable {name} is unsafe."
    if name == ANONYMOUS:
        return f"{heading} `_` can stand only for a whole argument of an atom in a body or a condition."
    if rule is None:
        return f"{heading} No positive literal gives it a value."
    if looks_like_a_constant(name, rule):
        return (
            f"{heading} A name with a capital is a variable. "
            f'For a constant, write `{as_constant(name)}` in lower case, or `"{name}"` in quotes.'
        )
    if rule.role is Role.WEAK and not rule.body:
        return f"{heading} A positive literal in a condition has to give it a value, as in `1,X : p(X)`."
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
    subjects = [e.subject for part in aggregates if part.function is Function.CONDITIONAL for e in part.elements]
    if before_colon := [one for one in subjects if one and name in one.term.variables]:
        text += f" `{before_colon[0]}` does not, because it stands before a colon."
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
