% A group without members makes the division undefined, and clingo drops that instance.
% Try `continue`, then `whynot fair(blue)`.

group(red,4). group(blue,0).
fair(G) :- group(G,N), 12/N >= 0.
