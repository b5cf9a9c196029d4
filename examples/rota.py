"""An application that plans shifts, and plans again when someone falls ill. The second time it finds no rota."""

import clingo

RULES = """
#external ill(P) : person(P).
1 { works(P,S) : person(P) } 1 :- shift(S).
:- works(P,S), works(P,S+1).
:- works(P,_), ill(Q).
#show works/2.
"""

control = clingo.Control()
with control.backend() as backend:
    for name in ("red", "green", "blue"):
        person = clingo.Function("person", [clingo.Function(name)])
        backend.add_rule([backend.add_atom(person)])
control.add("shift(1..4).")
control.add(RULES)
control.ground()
print("All are well:", control.solve())
control.assign_external(clingo.parse_term("ill(blue)"), True)
print("One is ill:", control.solve())
