% A team should be large if it has two members, but P is global, so each instance counts one person.
% Try `continue`, then `whynot large(red)`.

member(ann,red). member(bob,red).
large(T) :- member(P,T), #count { P : member(P,T) } >= 2.
