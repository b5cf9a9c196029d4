"""Programs of five shapes. At scale 10 each has at least a million instances, and at scale 1 a tenth of that."""

import random
from collections.abc import Callable
from typing import NamedTuple


class Workload(NamedTuple):
    """The first line of each program is a choice rule. F10 is timed there, and the user's choice made."""

    text: str
    derived: str  # an atom of every answer set, for `why`
    contradiction: str  # rules that leave no answer set, for `conflict`


def facts(scale: int) -> Workload:
    rng, people = random.Random(1), 10_000 * scale
    rules = (
        "{ invite(P) } :- senior(P).\n"
        "senior(P) :- age(P,A), A >= 60.\n"
        "local(P) :- lives(P,T), T < 10.\n"
        "linked(P) :- knows(P,_).\n"
    )
    data = "".join(
        f"age({p},{rng.randrange(90)}). lives({p},{rng.randrange(100)}).\n"
        + " ".join(f"knows({p},{(p + step * step) % people})." for step in range(1, 5))
        + "\n"
        for p in range(people)
    )
    return Workload(rules + data, "linked(0)", ":- linked(0), not invite(0).\n:- invite(0).")


def constraints(scale: int) -> Workload:
    nodes = 2_500 * scale
    text = (
        "1 { slot(N,1..9) } 1 :- node(N).\n"
        f"node(1..{nodes}).\n"
        f"clash(N,N+D) :- node(N), D = (1;2;7;13), N+D <= {nodes}.\n"
        ":- clash(A,B), slot(A,S), slot(B,S).\n"
    )
    return Workload(text, "clash(1,2)", ":- not slot(1,1).\n:- not slot(2,1).")


def recursion(scale: int) -> Workload:
    length = 50_000 * scale
    text = (
        f"{{ rest(X) }} :- reach(X), X \\ 100 = 0.\npost(1..{length}).\nreach(1).\nreach(X+1) :- reach(X), post(X+1).\n"
    )
    return Workload(text, f"reach({length})", f":- reach({length}), not rest(100).\n:- rest(100).")


def aggregates(scale: int) -> Workload:
    items = 17_000 * scale
    text = (
        "{ take(I) } :- item(I).\n"
        f"item(1..{items}).\n"
        "weight(I,1+I\\7) :- item(I).\n"
        "shelf(I,I\\10) :- item(I).\n"
        "left(I) :- item(I), not take(I).\n"
        "heavy(I) :- take(I), weight(I,W).\n"
        f":- S = 0..9, #sum {{ W,I : take(I), weight(I,W), shelf(I,S) }} > {items // 5}.\n"
        "stocked :- #count { I : take(I) } >= 100.\n"
        ":- not stocked.\n"
    )
    return Workload(text, "stocked", ":- not take(1).\n:- heavy(1).")


def planning(scale: int) -> Workload:
    side, steps, robots = 21, 30, 52 * scale
    text = (
        "{ go(R,(-1;1),T) } 1 :- robot(R), time(T).\n"
        f"robot(1..{robots}). time(1..{steps}). place(1..{side}).\n"
        f"at(R,{side // 2},0) :- robot(R).\n"
        "moved(R,T) :- go(R,_,T).\n"
        "at(R,P+D,T) :- at(R,P,T-1), go(R,D,T), place(P+D).\n"
        "at(R,P,T) :- at(R,P,T-1), time(T), not moved(R,T).\n"
        ":- at(R,P,T-1), go(R,D,T), not place(P+D).\n"
        f"done(R) :- at(R,{side // 2 + 2},{steps}).\n"
        ":- robot(R), not done(R).\n"
    )
    return Workload(text, "done(1)", ":- moved(1,_).")


WORKLOADS: dict[str, Callable[[int], Workload]] = {
    "facts": facts,
    "constraints": constraints,
    "recursion": recursion,
    "aggregates": aggregates,
    "planning": planning,
}


def written_out(rules: int) -> str:
    """A generated program, in which every instance is a source rule of its own."""
    rng, atoms = random.Random(1), rules // 3
    return "".join(
        f"{{ a({n}) }}.\nb({n}) :- a({n}), not a({rng.randrange(atoms)}).\n:- b({n}), b({rng.randrange(atoms)}).\n"
        for n in range(atoms)
    )


def propositional(rules: int) -> str:
    """The same with a predicate for each atom."""
    return written_out(rules).replace("(", "").replace(")", "")


def with_variables(rules: int) -> str:
    """A chain of rules that differ only in their predicates."""
    return "{ p0(1..2) }.\n" + "".join(f"p{n + 1}(X) :- p{n}(X).\n" for n in range(rules))


def colouring(nodes: int, colours: int = 3) -> str:
    """A ring with chords, which needs three colours. It is small enough for the other tools."""
    return (
        f"1 {{ colour(N,1..{colours}) }} 1 :- node(N).\n"
        f"node(1..{nodes}).\n"
        "edge(N,N+1) :- node(N), node(N+1).\n"
        "edge(N,N+2) :- node(N), node(N+2), N \\ 2 = 1.\n"
        ":- edge(A,B), colour(A,C), colour(B,C).\n"
    )


def settled_join(size: int) -> str:
    """A stratified join that clingo reduces to facts."""
    return (
        f"time(1..{size}).\n"
        "earlier(A,B) :- time(A), time(B), A < B.\n"
        "apart(A,C) :- earlier(A,B), earlier(B,C).\n"
        "follows(A,B) :- earlier(A,B), not apart(A,B).\n"
        "{ busy(T) } :- time(T).\n#show busy/1.\n"
    )


def settled_filters(size: int) -> str:
    """The same with negation, a count and a constraint."""
    return (
        f"time(1..{size}). pause(10;20).\n"
        "earlier(A,B) :- time(A), time(B), A < B.\n"
        "apart(A,C) :- earlier(A,B), earlier(B,C), not pause(B).\n"
        "between(A,C,N) :- earlier(A,C), N = #count { B : earlier(A,B), earlier(B,C) }.\n"
        ":- earlier(A,B), earlier(B,C), not earlier(A,C).\n"
        "{ busy(T) } :- time(T).\n#show busy/1.\n"
    )


def settled_closure(size: int) -> str:
    """A recursion that joins its own results, and a sum over them."""
    return (
        f"stop(1..{size}).\n"
        "line(A,A+1) :- stop(A), stop(A+1).\n"
        "fare(A,A\\7) :- stop(A).\n"
        "route(A,B) :- line(A,B).\n"
        "route(A,C) :- route(A,B), route(B,C).\n"
        "total(A,C,S) :- route(A,C), S = #sum { F,B : route(A,B), route(B,C), fare(B,F) }.\n"
        "{ visit(A) } :- stop(A).\n#show visit/1.\n"
    )


def improving(choices: int) -> str:
    """Each answer set is a little better than the one before, and all have the same many facts."""
    return f"stock(1..100000).\n{{ take(1..{choices}) }}.\n#maximize {{ 1,I : take(I) }}.\n#show.\n"
