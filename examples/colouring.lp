% Colours a map so that neighbours differ. It has a planted bug, and clingo only says UNSATISFIABLE.
%
% What to try: press F5 twice. The debugger stops at an instance of the constraint that is violated.
% Read it closely: which two regions does it compare? `suspects` and `repairs` give it away.
% colouring-picture.lp draws the state.

colour(red; green; blue).
border(north,west). border(north,east). border(north,centre).
border(south,west). border(south,east). border(south,centre).
border(west,centre). border(east,centre).

region(A) :- border(A,_).
region(B) :- border(_,B).

1 { paint(R,C) : colour(C) } 1 :- region(R).

:- border(A,B), paint(A,C), paint(A,C).

#show paint/2.
