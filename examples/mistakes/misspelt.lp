% One predicate is misspelt, and one has an argument too few.
% Try `continue`, then `whynot linked(a,b)` and `whynot start(a)`.

connection(a,b).
linked(X,Y) :- conection(X,Y).
start(X) :- connection(X).
