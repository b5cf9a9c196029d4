% No block of two by two walls.
:- wall(X,Y), wall(X+1,Y), wall(X,Y+1), wall(X+1,Y+1).

% No hall of two by two floor cells.
:- floor(X,Y), floor(X+1,Y), floor(X,Y), floor(X+1,Y).

% No walls that touch only at a corner.
:- wall(X,Y), wall(X+1,Y+1), floor(X+1,Y), floor(X,Y+1).
:- wall(X+1,Y), wall(X,Y+1), floor(X,Y), floor(X+1,Y+1).
