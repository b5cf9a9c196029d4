% Every cell is a wall or a floor. The rim is walled, except at the doors.

rim(X,Y) :- cell(X,Y), not cell(X-1,Y).
rim(X,Y) :- cell(X,Y), not cell(X+1,Y).
rim(X,Y) :- cell(X,Y), not cell(X,Y-1).
rim(X,Y) :- cell(X,Y), not cell(X,Y+1).
wall(X,Y) :- rim(X,Y), not door(X,Y).

{ wall(X,Y) : cell(X,Y), not rim(X,Y) }.

floor(X,Y) :- cell(X,Y), not wall(X,Y).

#show wall/2.
