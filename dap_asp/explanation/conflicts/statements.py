"""The rules and facts that force a conflict. Those that only span a domain are folded."""

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.arrays import NONE
from dap_asp.explanation.entries import Entry, paged
from dap_asp.language.analysis.comments import comment_above
from dap_asp.values.states import EntryKind
from dap_asp.values.words import counted, shortened

_FEW_FACTS = 6
_LONGEST_COMMENT = 130
_MOST_FOLDED = 2000


class Statements:
    def __init__(self, program: GroundProgram, rules: list[int]) -> None:
        self._program, self.rules = program, rules

    def comment(self, rule: int) -> Entry | None:
        """The comment above a rule says what its author meant."""
        source = self._program.source
        words = "" if source.is_plain_fact(rule) else comment_above(source.file_of(rule).text, source.span(rule)[0])
        text = shortened(" ".join(words.split()), _LONGEST_COMMENT)
        return Entry(f"% {text}", kind=EntryKind.COMMENT) if text else None

    def forcing(self, lines: int, below: dict[int, list[Entry]]) -> tuple[list[Entry], set[int]]:
        """Returns at most so many entries, and their rules. Each rule gets a list in `below` for its children."""
        program, source = self._program, self._program.source
        rules, facts = list[int](), dict[int, list[int]]()
        for rule in self.rules if lines > 0 else ():
            if source.is_plain_fact(rule):
                facts.setdefault(
                    int(program.instances.predicates[program.table.heads[program.block(rule)[0]]]), []
                ).append(rule)
            elif not self._spans_a_domain(rule):
                rules.append(rule)
        # Those that are derived last are nearest to the clash. Where not all fit, facts keep their share.
        rules.sort(key=lambda rule: -int(program.dependencies.ranks[rule]))
        stated = [rule for same in sorted(facts.values(), key=len) if len(same) <= _FEW_FACTS for rule in same]
        rules = rules[: max(lines - len(stated), lines // 2)]
        visible = [*rules, *stated[: lines - len(rules)]]
        below.update((rule, []) for rule in visible)
        return [self._entry(rule, below[rule]) for rule in visible], set(visible)

    def _spans_a_domain(self, rule: int) -> bool:
        """Says whether the grounder settles the rule, and it has many results."""
        program = self._program
        heads = program.table.heads[program.block(rule)]
        return rule in program.summarised or (
            len(heads) > _FEW_FACTS and bool(((heads != NONE) & program.instances.facts[heads]).all())
        )

    def _entry(self, rule: int, below: list[Entry] | None = None) -> Entry:
        source = self._program.source
        expand = None if below is None or source.is_plain_fact(rule) else lambda: below
        text = f"{source.brief(rule)}  (fact)" if source.is_plain_fact(rule) else source.brief(rule)
        return Entry(text, source.place(rule), expand)

    def folded(self, constraints: list[Entry], visible: set[int], may_be_needless: bool) -> list[Entry]:
        """Returns one entry for these constraints and for the statements that are not visible, if there are any."""
        rest = [rule for rule in self.rules if rule not in visible]
        if not rest and not constraints:
            return []
        amount = counted(len(rest) + len(constraints), "more statement")
        text = (
            f"… {amount} that these depend on. Some of them may not be needed for the conflict"
            if may_be_needless
            else f"… {amount} of the conflict"
        )

        def children() -> list[Entry]:
            rules = sorted(rest, key=self._program.source.is_plain_fact)
            return constraints + paged(rules, self._entry, _MOST_FOLDED)

        return [Entry(text, None, children, folded=True, kind=EntryKind.STATEMENTS)]
