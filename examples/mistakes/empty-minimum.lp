% Nothing is on offer, so the cheapest price is #sup, which is over any budget.
% Try `continue`, then `why cheapest(#sup)`.

price(tea,3). sold_out(tea).
offer(P) :- price(I,P), not sold_out(I).
cheapest(M) :- M = #min { P : offer(P) }.
too_dear :- cheapest(M), M > 10.
