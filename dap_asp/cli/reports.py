"""Conflicts, suspects and repairs, as text and as JSON."""

import os
import re
import shlex
import subprocess
from typing import Any

from dap_asp.values.places import Place, Problem
from dap_asp.values.reasons import Blame, Located
from dap_asp.values.results import Findings, Repair, Suspect
from dap_asp.values.states import EntryKind, Explanation

_FEWER = ((3, 3), (3, 2), (3, 1), (2, 1), (1, 1))  # suspects and repairs, until they fit


def quoted(word: str) -> str:
    """Returns the word as a shell takes it. Those of Windows also give a meaning to characters such as `&` and `(`."""
    if os.name != "nt":
        return shlex.quote(word)
    return word if re.fullmatch(r"[\w./\\:=-]+", word) else subprocess.list2cmdline([f"{word} "])[:-2] + '"'


def without_folds(tree: Explanation) -> Explanation:
    """No one can open them here."""
    text = f"{tree.text} …" if tree.fold and tree.kind not in (EntryKind.MORE, EntryKind.STATEMENTS) else tree.text
    if tree.kind is EntryKind.FURTHER_CONFLICT:
        text = text.replace("`conflict all`", "In `dap-asp debug`, `conflict all`")
    return tree._replace(text=text, fold=None, children=() if tree.fold else tuple(map(without_folds, tree.children)))


def findings_text(findings: Findings, lines: int, width: int) -> str:
    for suspects, repairs in _FEWER:
        trees = findings.suspect_tree(suspects), findings.repair_tree(repairs)
        if sum(len(list(tree.lines())) for tree in trees) <= lines:
            break
    suspect_tree, repair_tree = trees
    if findings.other_repairs and not findings.repairs:
        repair_tree = repair_tree._replace(text=f"{repair_tree.text} In `dap-asp debug`, `repairs all` lists them.")
    return f"{suspect_tree.rendered(width)}\n{repair_tree.rendered(width)}"


def place_json(place: Place | None) -> dict[str, Any]:
    return {"path": place.path, "line": place.line, "column": place.column} if place else {}


def span_json(place: Place) -> dict[str, Any]:
    return {**place_json(place), "endLine": place.end_line, "endColumn": place.end_column}


def problem_json(problem: Problem) -> dict[str, Any]:
    code, message = problem.code or "grounding", problem.message.removesuffix(f" [{problem.code}]")
    return {"code": code, "severity": problem.severity, "message": message, **span_json(problem.place)}


def suspect_json(suspect: Suspect) -> dict[str, Any]:
    return {
        **place_json(suspect.place),
        "text": suspect.text,
        "reason": suspect.reason,
        "probability": suspect.probability,
    }


def findings_json(findings: Findings | None) -> dict[str, Any]:
    findings = findings or Findings([], [])
    return {
        "suspects": list(map(suspect_json, findings.suspects)),
        "repairs": list(map(_repair, findings.repairs)),
        "otherRepairs": list(map(_repair, findings.other_repairs)),
    }


def blame_json(blame: Blame) -> dict[str, Any]:
    def sets(some: list[list[Located]]) -> list[list[dict[str, Any]]]:
        return [[{**place_json(one.place), "text": one.text} for one in statements] for statements in some]

    return {
        "reasons": sets(blame.reasons),
        "corrections": sets(blame.corrections),
        "moreReasons": blame.more_reasons or not blame.is_exact,
        "moreCorrections": blame.more_corrections or not blame.is_exact,
    }


def _repair(repair: Repair) -> dict[str, Any]:
    edits, originals = (
        [{**span_json(place), "text": text} for place, text in each] for each in (repair.edits, repair.originals)
    )
    return {
        "text": repair.text,
        "change": repair.change,
        "confirmed": repair.confirmed,
        "probability": repair.probability,
        "edits": edits,
        "originals": originals,
        **span_json(repair.place),
    }
