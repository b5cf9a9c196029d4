"""What plain clingo says."""

import clingo


def answer_sets(text, *options):
    control = clingo.Control(["0", "--warn=none", "--opt-mode=ignore", *options])
    control.add("base", [], text)
    control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        return {frozenset(map(str, model.symbols(atoms=True))) for model in models}


def finish(debugger):
    """F5 until the end."""
    while debugger.stepper.run():
        pass
    return debugger.state()
