"""An application that makes seeded random calls of clingo's API, with one Control for each seed.

It prints a line of JSON for each seed: the calls, and the number and the answer sets of its last solve call.
"""

import json
import random
import sys
from pathlib import Path

import clingo
from clingo import Function, Number, String, TruthValue, ast

PLAIN = [Function(name) for name in "abcd"] + [Function(name, [Number(n)]) for name in "pq" for n in (1, 2)]
# The text of these would be misread. `k` is also a constant.
ODD = [Function("p", [term]) for term in (Function("new-york"), Function("Up", [String('"')]), Function("k"))]


class Context:
    def pick(self, number):
        return [atom.arguments[0] for atom in ODD][number.number]


class Run:
    solves = 0

    def __init__(self, seed):
        self.rng, self.calls = random.Random(seed), []
        self.control = clingo.Control(["0", "--warn=none", "-c", "k=2"])
        self.unused = self.rng.sample(PLAIN, len(PLAIN))  # an atom is defined in one step
        self.odd = self.rng.sample(ODD, len(ODD))
        self.externals = []

    def note(self, *call):
        self.calls.append(" ".join(map(str, call)))

    def rules(self, heads):
        rng, rules = self.rng, []
        for _ in range(rng.randint(1, 3)):
            count = f"{rng.randint(0, 2)} #count {{ X : p(X) }} {rng.randint(1, 2)}"
            literals = [rng.choice(["", "", "not "]) + str(rng.choice(PLAIN)) for _ in range(4)]
            body = "; ".join(rng.sample([*literals, count, f"p(@pick({rng.randrange(3)}))"], rng.randint(0, 2)))
            head = rng.choice(heads)
            head = rng.choice([f"{head}", f"{{ {head} }}", f"{{ {head} }}", f"{{ {head} }}", "" if body else head])
            rules.append(f"{head} :- {body}." if body else f"{head}.")
        if rng.random() < 0.2:
            rules.append(f":~ {rng.choice(PLAIN)}. [{rng.randint(1, 3)}@{rng.randint(0, 1)}]")
        return "\n".join(rules)

    def text(self, step, heads):
        """One of the ways to give clingo a text."""
        part, text = f"s{step}", self.rules(heads)
        if self.rng.random() < 0.5:
            self.externals.append(self.rng.choice([self.unused.pop(), *self.externals]))
            text += f"\n#external {self.externals[-1]}.{self.rng.choice(['', ' [true]', ' [free]'])}"
        if self.rng.random() < 0.3:
            text += f"\n{part}(t) :- not p(t)."
        way = self.rng.choice(["add", "load", "parse", "builder's part"])
        self.note(way, part, text)
        if way == "add":
            self.control.add(part, ["t"], text)
        elif way == "load":
            Path("step.lp").write_text(f"#program {part}(t).\n{text}")
            self.control.load("step.lp")
        elif way == "parse":
            with ast.ProgramBuilder(self.control) as builder:
                ast.parse_string(f"#program {part}(t).\n{text}", builder.add)
        else:
            self.control.add(f"#program {part}(t).")
            statements = []
            ast.parse_string(text, statements.append)
            with ast.ProgramBuilder(self.control) as builder:
                for statement in statements[1:]:
                    builder.add(statement)
        value = self.rng.choice([Number(1), *(atom.arguments[0] for atom in ODD)])
        self.note("ground", part, value)
        self.control.ground([(part, [value])], Context())

    def known(self):
        return [atom.symbol for atom in self.control.symbolic_atoms if atom.literal]

    def backend(self, heads):
        rng = self.rng
        with self.control.backend() as backend:
            for _ in range(rng.randint(1, 3)):
                head, is_choice = rng.sample(heads, rng.randint(1, len(heads))), rng.random() < 0.6
                # clingo drops a head that is in its own body, and may then take the atom for an external one.
                pool = [atom for atom in (*self.known(), *heads, Function("never")) if atom not in head]
                body = [(rng.choice(pool), rng.choice([1, 1, -1])) for _ in range(rng.randint(0, 2))]
                literals = [sign * backend.add_atom(atom) for atom, sign in body]
                kind = rng.choice(["rule", "rule", "weight rule", "minimize", "assume", "external"])
                self.note("backend", kind, list(map(str, head)), is_choice, [(str(one), sign) for one, sign in body])
                if kind == "rule":
                    backend.add_rule(list(map(backend.add_atom, head)), literals, is_choice)
                elif kind == "weight rule":
                    weighted = [(literal, 2) for literal in literals]
                    backend.add_weight_rule(list(map(backend.add_atom, head)), 2, weighted, is_choice)
                elif kind == "minimize":
                    backend.add_minimize(0, [(literal, 2) for literal in literals])
                elif kind == "assume":
                    backend.add_assume(literals[:1])
                else:
                    self.externals.append(rng.choice([*self.externals, Function("e")]))
                    value = rng.choice([TruthValue.True_, TruthValue.False_, TruthValue.Free, TruthValue.Release])
                    self.note("external", self.externals[-1], value)
                    backend.add_external(backend.add_atom(self.externals[-1]), value)

    def assign(self):
        symbol = self.rng.choice([*self.externals * 4, *self.unused, Function("never")])
        atom, value = self.control.symbolic_atoms[symbol], self.rng.choice([True, True, False, None, "release"])
        external = atom.literal * self.rng.choice([1, -1]) if atom and self.rng.random() < 0.5 else symbol
        self.note("assign", symbol, external, value)
        if value == "release":
            self.control.release_external(external)
        else:
            self.control.assign_external(external, value)

    def solve(self):
        rng, answers = self.rng, []
        assumptions = [(rng.choice([*PLAIN, *ODD]), rng.random() < 0.3) for _ in range(rng.randint(0, 1))]
        way = rng.choice(["callback", "yield", "async"])
        self.control.enable_cleanup = rng.random() < 0.7
        self.control.configuration.solve.opt_mode = "enum"
        self.note("solve", way, [(str(one), value) for one, value in assumptions], self.control.enable_cleanup)

        def keep(model):
            answers.append(sorted(map(str, model.symbols(atoms=True))))

        if way == "callback":
            self.control.solve(assumptions, keep)
        elif way == "yield":
            with self.control.solve(assumptions, yield_=True) as models:
                for model in models:
                    keep(model)
        else:
            with self.control.solve(assumptions, on_model=keep, async_=True) as handle:
                handle.wait()
        if rng.random() < 0.2:
            self.note("cleanup")
            self.control.cleanup()
        Run.solves += 1
        return answers

    def run(self):
        for step in range(self.rng.randint(1, 3)):
            if self.rng.random() < 0.6:
                self.text(step, [self.unused.pop()])
            else:
                self.backend([self.unused.pop(), self.odd.pop()])
            for _ in range(self.rng.randint(0, 2)):
                self.assign()
            if self.rng.random() < 0.5:
                self.solve()
        answers = self.solve()
        return {"calls": self.calls, "number": Run.solves, "answers": answers}


if __name__ == "__main__":
    for seed in sys.argv[1:]:
        print(json.dumps(Run(int(seed)).run()))
