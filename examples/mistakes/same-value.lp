% Two variables can have the same value. Here each talk clashes with itself, so there is no answer set.

talk(logic; parsing). room(1..2).
1 { in(T,R) : room(R) } 1 :- talk(T).
:- in(T1,R), in(T2,R).
