"""Seeded random programs with variables, over the whole language."""

import os
import random


def seeds(count):
    """`SEEDS=100:5000` runs others."""
    return range(*map(int, os.environ["SEEDS"].split(":"))) if "SEEDS" in os.environ else range(count)


class Generator:
    def __init__(self, seed):
        self.rng = random.Random(seed)

    def pick(self, *options):
        return self.rng.choice(options)

    def maybe(self, text, chance=0.3):
        return text if self.rng.random() < chance else ""

    def several(self, make, least, most):
        return [make() for _ in range(self.rng.randint(least, most))]

    def term(self, names):
        if self.rng.random() < 0.12:
            name = self.pick(*names, "1")
            return self.pick("1..2", "(1;2)", f"3-{name}", f"2/({name}-1)")
        return self.pick(*names, *names, "1", "2")

    def atom(self, names):
        name = self.pick("p", "p", "q", "q", "-p", "a", "b")
        return name if name in "ab" else f"{name}({self.term(names)})"

    def literal(self, names):
        sign = self.pick("", "", "", "not ", "not ", "not not ")
        if self.rng.random() < 0.1:
            return sign + self.pick("p(_)", "q(_)", "d(1)")
        if self.rng.random() < 0.08:
            return f"{self.term(names)} {self.pick('<', '!=', '=')} {self.term(names)}"
        return sign + self.atom(names)

    def condition(self, names):
        """The literals, and the variables that may be used with them."""
        if self.rng.random() < 0.3:
            return self.several(lambda: self.literal(names), 0, 1), names
        names = [*names, "Y", "Y"]
        return [self.pick("d(Y)", "d(Y)", "p(Y)", "q(Y)"), *self.several(lambda: self.literal(names), 0, 1)], names

    def conditional(self, names, subject):
        condition, names = self.condition(names)
        return subject(names) + (" : " + ", ".join(condition) if condition else "")

    def weighted(self, names, in_head):
        condition, names = self.condition(names)
        terms = self.pick(*names, "1", "2", "-1") + self.maybe("," + self.pick(*names, "x"), 0.6)
        if in_head:
            return f"{terms} : {self.atom(names)} : {', '.join(condition)}"
        return f"{terms} : {', '.join([*condition, self.literal(names)])}"

    def bounded(self, aggregate, names):
        relations, values = ("<", "<=", "=", "!=", ">="), (*names, "0", "1", "2")
        left, right = f"{self.pick(*values)} {self.pick(*relations)} ", f" {self.pick(*relations)} {self.pick(*values)}"
        return self.pick(left + aggregate, aggregate + right, aggregate + right, left + aggregate + right)

    def aggregate(self, names, in_head=False):
        # In a head, clingo's #sum+ counts negative weights after all.
        function = self.pick("#sum", "#sum", "#count", "#min", "#max", "#sum" if in_head else "#sum+")
        return f"{function} {{ {'; '.join(self.several(lambda: self.weighted(names, in_head), 1, 2))} }}"

    def choice(self, names, subject):
        return "{ " + "; ".join(self.several(lambda: self.conditional(names, subject), 1, 2)) + " }"

    def head(self, names):
        def subject(names):
            return self.maybe(self.pick("not ", "not not "), 0.12) + self.atom(names)

        def disjunct():
            """Not one that is its own condition: clingo gets those wrong (potassco/clingo#495)."""
            atom, _, condition = (text := self.conditional(names, subject)).partition(" : ")
            name = atom.split()[-1].split("(")[0]
            return disjunct() if any(one.startswith(name) for one in condition.split(", ")) else text

        return self.pick(
            lambda: "",
            lambda: subject(names),
            lambda: self.atom(names),
            lambda: self.atom(names),
            lambda: self.choice(names, self.atom),
            lambda: self.bounded(self.choice(names, subject), names),
            lambda: self.bounded(self.aggregate(names, True), names),
            lambda: "; ".join(self.several(lambda: subject(names), 2, 2)),
            lambda: "; ".join(self.several(disjunct, 1, 2)),
        )()

    def body_part(self, names):
        sign = self.pick("", "", "not ", "not not ")
        return self.pick(
            *[lambda: self.literal(names)] * 5,
            lambda: sign + self.bounded(self.aggregate(names), names),
            lambda: sign + self.bounded(self.choice(names, self.literal), names),
            lambda: self.conditional(names, self.literal),
        )()

    def rule(self):
        if self.rng.random() < 0.04:
            return f"#external {self.atom([])}. [{self.pick('true', 'false', 'free')}]"
        if self.rng.random() < 0.05:
            return f"s(S) :- S = {self.aggregate([])}."
        names = self.pick([], ["X"])
        body = [self.pick("d(X)", "d(X)", "p(X)", "q(X)")] if names else []
        head = self.head(names)
        body += self.several(lambda: self.body_part(names), 0 if head else 1, 2)
        return f"{head} :- {'; '.join(body)}." if body else f"{head}."


def random_program(seed):
    generator = Generator(seed)
    rules = ["d(1..2).", *generator.several(generator.rule, 2, 5), generator.maybe("{ q(1); a }.", 0.5)]
    generator.rng.shuffle(rules)
    return "\n".join(filter(None, rules)) + "\n"
