% The total should be 10, but both items give the tuple (5), which counts once.
% Try `continue`, then `why total(5)`.

price(pen,5). price(ink,5).
total(S) :- S = #sum { P : price(_,P) }.
