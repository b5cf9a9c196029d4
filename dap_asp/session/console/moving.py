"""Commands that lead to another state, or change the proposed step."""

from dataclasses import replace

from dap_asp.engine.steps import applicable
from dap_asp.explanation.entries import Entry, paged
from dap_asp.language.log import SolveCall
from dap_asp.session.console.base import Command, Context, filter_of, number, required, split_at, unquoted
from dap_asp.values.errors import DebuggerError
from dap_asp.values.states import Reply
from dap_asp.values.words import counted, shortened


def _next(context: Context, text: str) -> Reply:
    stepper = context.launch.stepper
    for _ in range(number(text, "the count of steps", 1)):
        if stepper.next().reason != "step" or not stepper.proposal:
            break
        context.launch.monitor.check("Stepping")
    return Reply()


def _continue(context: Context, _: str) -> Reply:
    stepper = context.launch.stepper
    if stepper.stop.reason == "pause":
        stepper.settle_for_best()
    return Reply() if stepper.run() else Reply("The computation is at its end.")


def _instance(context: Context, text: str) -> int:
    """`#ID`, or the first applicable instance of `RULE [FILTER]`, or else the proposed one."""
    launch, stepper = context.launch, context.launch.stepper
    if text.startswith("#"):
        return launch.instance(number(text, "the instance"))
    if not text:
        if stepper.proposal is None:
            raise DebuggerError("No instance can be applied.")
        return stepper.proposal.instance
    rules, rest = context.rules(text)
    ids = launch.active(rules, filter_of(rest))
    if not len(ids):
        raise DebuggerError(f"There is no such active instance. `whynot {text}` says why.")
    first = ids[:100]
    return int(first[applicable(stepper.state, first, launch.computation.applicability).argmax()])


def _step(context: Context, text: str) -> Reply:
    launch, (which, values) = context.launch, split_at(text, "with")
    stepper = launch.stepper
    stepper.take(stepper.prepare(_instance(context, which), launch.values(*context.literals(values))))
    return Reply()


def _pick(context: Context, text: str) -> Reply:
    stepper = context.launch.stepper
    if text.startswith("#") or context.rules(text)[1]:
        stepper.select(stepper.prepare(_instance(context, text), {}))
    else:
        instance = _instance(context, text)
        stepper.focus(context.program.rule_of(instance))
    return Reply()


def _set(context: Context, text: str) -> Reply:
    launch, (atom, _, value) = context.launch, required(text, "an atom").rpartition(" ")
    if value in ("true", "false") and atom:
        text = f"{'' if value == 'true' else 'not '}{atom.rstrip(' =')}"
    stepper, values = launch.stepper, launch.values(*context.literals(text))
    stepper.prepare(_instance(context, ""), values)  # refuses them unless they fit together
    notes = [note for name, truth in values.items() for note in stepper.set_value(name, truth)]
    if stepper.proposal:
        stepper.select(stepper.proposal)
    return Reply("\n".join(notes))


def _jump(context: Context, text: str) -> Reply:
    places, condition = split_at(text, "if")
    rules, places = context.rules(places)
    while places:
        try:
            more, places = context.rules(places)
        except DebuggerError:
            if condition or not any(sign in places for sign in "=<>("):
                raise
            more, places, condition = [], "", places
        rules += more
    context.launch.jump(rules, condition)
    return Reply()


def _expect(context: Context, text: str) -> Reply:
    word, _, rest = text.partition(" ")
    if word == "from" and rest:
        context.launch.expect(file=unquoted(rest.strip()))
    else:
        context.launch.expect([text] if text else [])
    return Reply("The proposed steps now follow this expectation." if text else "There is no expectation now.")


def _reject(context: Context, text: str) -> Reply:
    context.launch.reject([text] if text else [])
    if not text:
        return Reply("Nothing is rejected now.")
    if (failure := context.examiner.failure) is None or failure.unwanted is None:
        return Reply(f"No answer set has {text}.")
    return Reply(
        f"An answer set has {failure.unwanted}. The proposed steps now lead to it. `suspects` says what may be wrong."
    )


def _horizon(context: Context, text: str) -> Reply:
    launch = context.launch
    if launch.program.source.horizon is None:
        raise DebuggerError("The program has no horizon: it does not run under #include <incmode>.")
    if text:
        launch.reopen(replace(launch.options, horizon=number(text, "the horizon")))
    return Reply(f"The horizon is {launch.program.source.horizon}.")


def _solves(context: Context, text: str) -> Reply:
    launch = context.launch
    if not launch.program.source.calls:
        raise DebuggerError(
            "The program is not an application and has no main function, so it has only one solve call."
        )
    if text:
        launch.reopen(replace(launch.options, solve_call=number(text, "the solve call")))
        return Reply(f"This is solve call {text}.")
    source = launch.program.source

    def entry(call: SolveCall) -> Entry:
        assuming = f", assuming {shortened(', '.join(call.assumptions), 80)}" if call.assumptions else ""
        mark = "  ← current" if call == source.call else ""
        return Entry(f"{call.number}: {call.result}{assuming}  {call.place}{mark}")

    return context.tree(Entry(counted(len(source.calls), "solve call"), None, lambda: paged(source.calls, entry, 30)))


def _move(action: object) -> Reply:
    return Reply()


COMMANDS = [
    Command("next [N]", "Apply the proposed instance, N times.", _next, ("n",)),
    Command(
        "step [#ID | RULE [FILTER]] [with a, not b]", "Apply an instance with values of your choice.", _step, ("s",)
    ),
    Command("pick #ID | RULE [FILTER]", "Make a rule or an instance the proposed one.", _pick),
    Command("set a, not b", "Choose truth values for the proposed step.", _set),
    Command("continue", "Jump to the next breakpoint or violation, or to the end.", _continue, ("c", "run")),
    Command("out", "Jump through the rest of the proposed rule.", lambda c, _: _move(c.launch.stepper.step_out())),
    Command("facts", "Jump through the facts.", lambda c, _: _move(c.launch.stepper.jump_through_facts()), yields=True),
    Command("auto", "Step automatically up to the next real choice.", lambda c, _: _move(c.launch.stepper.auto())),
    Command("jump RULE... [if FILTER]", "Jump through rules, or through the instances that match.", _jump, ("j",)),
    Command(
        "back [N]",
        "Go to the state before the last N moves.",
        lambda c, text: _move(c.launch.stepper.back(number(text, "the count of moves", 1))),
    ),
    Command("reverse", "Go back to the last breakpoint, or the root.", lambda c, _: _move(c.launch.stepper.reverse())),
    Command(
        "goto NODE",
        "Go to a state of the tree.",
        lambda c, text: _move(c.launch.stepper.goto(c.launch.node(number(text, "the node")))),
    ),
    Command(
        "expect [a, not b | from FILE]",
        "Say what the answer set must satisfy. Without arguments, it clears that.",
        _expect,
    ),
    Command(
        "reject [a, p(X), not b]",
        "Say what no answer set should have together. Without arguments, it clears that.",
        _reject,
        yields=True,
    ),
    Command("horizon [N]", "Show a planner's horizon, or open another.", _horizon, yields=True),
    Command("solves [N]", "List an application's solve calls, or open one.", _solves, yields=True),
    Command("restart", "Read the files again, and replay what still fits.", lambda c, _: _move(c.launch.restart())),
    Command(
        "resume FILE",
        "Replay a saved computation.",
        lambda c, text: _move(c.launch.resume(unquoted(required(text, "the file to resume")))),
    ),
]
