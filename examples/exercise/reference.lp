% The teacher's solution. `dap-asp test` compares answer sets on what it shows, and never quotes it.

{ invite(P) } :- person(P).
:- #count { P : invite(P) } > seats.
:- topic(T), not invite(P) : expert(P,T).
:- rivals(P,Q), invite(P), invite(Q).

#show invite/1.
