% Every floor cell can be reached from the start.

move(0,1; 0,-1; 1,0; -1,0).

reached(X,Y) :- start(X,Y).
reached(X+DX,Y+DY) :- reached(X,Y), move(DX,DY), floor(X+DX,Y+DY).

:- floor(X,Y), not reached(X,Y).
