"""Finds the symptom of a computation's program, and starts its diagnosis."""

from collections.abc import Sequence
from dataclasses import replace

from dap_asp.backend.opening.dialects import read_files
from dap_asp.backend.opening.testing import Tested
from dap_asp.backend.solving.editing import goal_of, is_editable
from dap_asp.backend.solving.expectations import Expected, expectation_of
from dap_asp.backend.trials.checks.cases import Case
from dap_asp.backend.trials.checks.checks import Expect, Grounds, Reject
from dap_asp.backend.trials.checks.references import Matches
from dap_asp.backend.trials.goals import ANY_ANSWER_SET, Goal
from dap_asp.backend.trials.runs import EditableProgram
from dap_asp.diagnosis.conflicts import Found
from dap_asp.diagnosis.evidence import traces
from dap_asp.diagnosis.model.symptoms import Symptom
from dap_asp.diagnosis.ranking.diagnosis import Diagnosis
from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.program import Program
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.runtime.monitor import SilentMonitor
from dap_asp.stepping.computation import Computation
from dap_asp.values.options import Options
from dap_asp.values.words import counted


def diagnose(
    computation: Computation, conflict: Found | None, choices: Goal = ANY_ANSWER_SET, others: Sequence[Tested] = ()
) -> Diagnosis:
    """Without a conflict, the symptom is the failure of a check. A repair has to pass the `others` too."""
    inputs, program = computation.inputs, computation.program
    goal, failure = _goal(computation, choices), inputs.tested and inputs.tested.failure
    programs, cases = _joined([inputs.tested, *others]) if inputs.tested else ([computation.editable], [Case(0, [])])
    cases = [_with_goal(case, goal if case is cases[0] else Goal()) for case in cases]
    wanted = goal._replace(values=(*inputs.expected.values, *goal.values)) if conflict else None
    unwanted = failure.unwanted if failure and not conflict else None
    if unwanted and not any(isinstance(check, Matches) for check in cases[0].checks):
        cases[0] = _with_choices_kept(cases[0], unwanted, program.source)
    trace = traces.Trace(program.source)
    if conflict:
        trace = traces.of_conflict(computation, conflict)
    else:
        computation.list_rules(program.without_huge(program.summarised))
        if (
            guide := computation.unwanted_guide()
            or computation.verdicts.finished(computation.verdicts.job(computation.tree.root)).guide
        ):
            trace = traces.of_answer_set(computation.program, guide, unwanted or Goal())
    achievement = _achievement(computation.options, len(cases), goal)
    grounder = program.grounder
    symptom = Symptom(
        program.source,
        programs,
        cases,
        achievement,
        grounder.seconds,
        wanted,
        unwanted,
        _case_files(computation),
        is_editable(grounder),
    )
    return Diagnosis(symptom, trace, computation.options, computation.monitor)


def _goal(computation: Computation, choices: Goal) -> Goal:
    """An edited program may show atoms that this one cannot, so an expected output stays one."""
    expected, program = computation.inputs.expected, computation.program
    stated = expectation_of(expected._replace(output=None, values=()), program).required
    values = (*goal_of(program, (one[:2] for one in stated)).values, *choices.values)
    if expected.output is None:
        return Goal(values)
    shown = expectation_of(Expected([], expected.file, output=expected.output), program).required
    return Goal(values, tuple(text for text, value in goal_of(program, (one[:2] for one in shown)).values if value))


def _joined(tests: Sequence[Tested]) -> tuple[list[EditableProgram], list[Case]]:
    programs, cases = list[EditableProgram](), list[Case]()
    for one in tests:
        checks = [
            replace(check, reference=len(programs) + 1) if isinstance(check, Matches) else check
            for check in one.case.checks
        ]
        cases.append(one.case._replace(program=len(programs), checks=checks))
        programs += one.programs
    return programs, cases


def _with_goal(case: Case, goal: Goal) -> Case:
    """A repair that leaves no answer set would pass every rejection."""
    is_needed = not goal.is_empty or all(isinstance(one, Reject) for one in case.checks)
    return case._replace(checks=[*case.checks, Expect(goal)]) if is_needed else case


def _with_choices_kept(case: Case, unwanted: Goal, source: Program) -> Case:
    """Where choices are wrong together, an edit after which none of them can be made is no repair."""
    predicates = Analysis.of(source).predicates
    atoms = [text for text, value in unwanted.values if value and predicates.is_chosen(predicate_of(text))]
    return case._replace(checks=[*case.checks, Grounds(atoms)]) if atoms[1:] else case


def _achievement(options: Options, cases: int, goal: Goal) -> str:
    if options.case or options.reference:
        return "passes the case" if cases == 1 else f"passes all {counted(cases, 'case')}"
    if options.reject:
        return "excludes the rejected literals" if goal.is_empty else "meets the expectation and the rejection"
    return "gives an answer set" if goal.is_empty else "meets the expectation"


def _case_files(computation: Computation) -> set[str]:
    """Returns the case's file and those that it includes."""
    options = computation.options
    if not options.case:
        return set()
    own = {file.path for file in read_files(replace(options, case=None, parts=[]), SilentMonitor()).files}
    return {file.path for file in computation.program.source.files} - own
