"""Why an atom is true: a derivation by applied instances, in which no atom depends on itself."""

from collections.abc import Callable

from dap_asp.backend.grounding.queries import matches
from dap_asp.backend.rows.texts import InstanceText
from dap_asp.engine.arrays import NONE, ints
from dap_asp.engine.literals import NOT, NOT_NOT, atom_of, literal_of, sign_of
from dap_asp.engine.support import supporters
from dap_asp.explanation.aggregates import AggregateView
from dap_asp.explanation.entries import Entry, hint, paged
from dap_asp.explanation.settled import settled
from dap_asp.explanation.snapshots import Snapshot, move_name
from dap_asp.language.syntax.tree import Literal, unpool
from dap_asp.values.states import EntryKind

# For an atom that was chosen to have this value: whether it had to be.
Freedom = Callable[[int, bool], list[Entry]]


class Why:
    def __init__(self, snapshot: Snapshot, why_not: Callable[[str], Entry], freedom: Freedom) -> None:
        self._freedom = freedom
        self._snapshot, self._program, self._why_not = snapshot, snapshot.program, why_not

    def answer(self, name: str) -> Entry:
        snapshot, program, atom = self._snapshot, self._program, self._program.atom(name)
        if atom is not None and snapshot.true[atom]:
            return Entry(f"{name} is true", None, lambda: [self.derivation(atom)])
        if shown := self.shown_term(name):
            return shown
        if atom is None or (decision := snapshot.decision(atom)) is None:
            return Entry(f"{name} is undecided: no applied instance mentions it", None, lambda: [self._why_not(name)])
        node, instance = decision
        if program.is_summary(instance):
            decider = program.source.brief(program.rule_of(instance))
        else:
            decider = program.instance(instance).brief(snapshot.true)
        step = Entry(f"{move_name(node)} decided it, by {decider}", program.place_of(instance), instance=instance)
        return Entry(f"{name} is false", None, lambda: [step, *self._if_chosen(atom, instance), self._folded(name)])

    def _if_chosen(self, atom: int, instance: int) -> list[Entry]:
        return self._freedom(atom, False) if atom in self._program.table.derivable(ints([instance]))[1] else []

    def came_later(self, atom: int) -> Entry:
        ids = self._program.table.deriving(ints([atom]))
        text = f"{self._snapshot.name(atom)} came later: it was not known yet when this rule was grounded"
        return Entry(text, self._program.place_of(int(ids[0])) if len(ids) else None)

    def shown_term(self, name: str) -> Entry | None:
        """If a `#show` statement has an instance for the term."""
        program, symbol = self._program, self._program.symbols.find(name)
        ids, terms = program.show_instances
        if not len(ids := ids[terms == symbol]):
            return None
        holding = ids[program.table.holds(ids, self._snapshot.reading)]
        chosen = (holding if len(holding) else ids).tolist()
        text = f"{name} is {'' if len(holding) else 'not '}shown"
        return Entry(text, None, lambda: paged(chosen, self.active, 3), kind=EntryKind.SHOWN_TERM)

    def _folded(self, name: str) -> Entry:
        return Entry("Why no rule derives it", None, lambda: self._why_not(name).children, folded=True)

    def derivation(self, atom: int) -> Entry:
        snapshot, program = self._snapshot, self._program
        name, instance = snapshot.name(atom), int(snapshot.founding[1][atom])
        if instance == NONE:
            return self._assumed(atom)
        if program.is_summary(instance):
            return settled(snapshot, instance, self.literal)
        text, table = program.instance(instance), program.table
        has_body = bool(text.aggregates or table.literals.row(instance))
        if table.heads[instance] != NONE:
            has_body = has_body or bool(self._pools(text))
            label = text.brief(snapshot.true) if has_body else f"{text}  (fact)"
        else:
            label, has_body = f"{name} is chosen{snapshot.when(atom)}, by {text.brief(snapshot.true)}", True
        expand = (lambda: self._body(atom, text)) if has_body else None
        return Entry(label, program.place_of(instance), expand, subject=name, instance=instance)

    def active(self, instance: int) -> Entry:
        """Why an instance's body holds."""
        program, text = self._program, self._program.instance(instance)
        codes = [code for _, code in text.body_literals()]

        def body() -> list[Entry]:
            views = [
                AggregateView(program, text, one, self._snapshot.true)
                for one in text.aggregates
                if not one.layout.in_head
            ]
            holds = self._snapshot.reading.truth(ints(codes)).sure.tolist()
            plain = [self.literal(*pair) for pair in zip(codes, holds, strict=True)]
            return plain + [view.entry(self.literal) for view in views] + self._pools(text)

        expand = body if codes or text.aggregates else None
        return Entry(text.brief(self._snapshot.true), program.place_of(instance), expand, instance=instance)

    def _pools(self, instance: InstanceText) -> list[Entry]:
        """A pool in a comparison stands for one rule for each value, which is not what `not` or `!=` seem to say."""
        entries = []
        for part in instance.layout.template.rule.body if instance.layout else ():
            if not isinstance(part, Literal) or part.is_atom or not (part.sign == NOT or part.term.name == "!="):
                continue
            if len(options := unpool(term := part.term.substitute(instance.values))) > 1:
                holding = (Literal(part.sign, one) for one in options)
                if first := next(
                    (one for one in holding if matches(self._program, [one], self._snapshot.true, {})), None
                ):
                    text = f"`{Literal(part.sign, term)}` is one rule for each value of the pool, and `{first}` holds."
                    entries.append(hint(f"{text} To exclude all values, write a literal for each."))
        return entries

    def _assumed(self, atom: int) -> Entry:
        snapshot, program = self._snapshot, self._program
        name, ids = snapshot.name(atom), supporters(program.table, snapshot.applied, ints([atom])).tolist()
        if ids:
            text = f"{name} is assumed{snapshot.when(atom)}: it is derived only in a loop through itself"
        else:
            text = f"{name} is assumed{snapshot.when(atom)}, and no applied instance derives it yet"
            ids = [decision[1]] if (decision := snapshot.decision(atom)) else []

        def instance(number: int) -> Entry:
            return Entry(program.instance(number).brief(), program.place_of(number))

        return Entry(text, None, (lambda: paged(ids, instance)) if ids else None, subject=name)

    def _body(self, atom: int, instance: InstanceText) -> list[Entry]:
        entries = [self.literal(code, True, atom) for code in self._program.table.literals.row(instance.id)]
        for ground in instance.aggregates:
            view = AggregateView(self._program, instance, ground, self._snapshot.true)
            if not ground.layout.in_head:
                entries.append(view.entry(lambda code, holds: self.literal(code, holds, atom)))
                continue
            subjects = self._program.instances.elements.aggregates.subjects[view.elements]
            rows = (view.counts & (subjects == literal_of(atom))).nonzero()[0].tolist()
            conditions = [view.literals(row)[1:] for row in rows]
            positions = self._snapshot.founding[0]
            earliest = min(
                conditions, key=lambda codes: max((positions[atom_of(c)] for c in codes if not sign_of(c)), default=0)
            )
            entries += [self.literal(code, True, atom) for code in earliest]
            entries[:0] = self._freedom(atom, True)
        return entries + self._pools(instance)

    def literal(self, code: int, holds: bool, needed_by: int | None = None) -> Entry:
        """Why a literal holds or fails."""
        snapshot, atom, sign = self._snapshot, atom_of(code), sign_of(code)
        name = snapshot.name(atom)
        is_known = atom < len(snapshot.true)  # a sample can have atoms that the table lacks
        if not (is_known and snapshot.true[atom]):
            if atom in (placeholders := self._program.grounder.late_atoms.placeholders):
                return self.came_later(placeholders[atom])
            if is_known and self._program.instances.facts[atom] and not snapshot.is_false(atom):
                return Entry(f"{name} is a fact once the program is grounded, but no step has derived it yet")
            if not (is_known and self._program.instances.possible[atom]):
                text = f"not {name}: nothing can derive {name}"
            else:
                text = (
                    f"not {name}: assumed{snapshot.when(atom)}"
                    if snapshot.is_false(atom)
                    else f"not {name}: not derived"
                )
            return Entry(text, None, lambda: self._why_not(name).children, folded=True)
        if sign == NOT_NOT:
            return Entry(f"not not {name}: {name} is true{snapshot.when(atom)}, and needs no derivation for this")
        positions = snapshot.founding[0]
        if needed_by is not None and positions[atom] >= positions[needed_by]:
            return Entry(f"{name} is true as well, but is not needed to derive {snapshot.name(needed_by)}")
        if sign == NOT and not holds:
            return Entry(f"not {name} fails: {name} is true", None, lambda: [self.derivation(atom)])
        return self.derivation(atom)
