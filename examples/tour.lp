% A first tour. What to try, in VS Code or with `dap-asp debug examples/tour.lp`:
%
% 1. Start debugging (F5). The arrow is on the rule whose instance is proposed next.
% 2. Press F10 (`next`) a few times, and watch the true and the false atoms grow.
% 3. At the choice rule, change a value under "Next step" (`set bring(ann,cake)`).
% 4. Press F5 (`continue`) to reach an answer set.
% 5. Ask `why happy(ann)` and `whynot happy(cem)` in the console.

friend(ann). friend(bob). friend(cem).
away(cem).
dish(cake; salad).

guest(P) :- friend(P), not away(P).

1 { bring(P,D) : dish(D) } 1 :- guest(P).
served(D) :- bring(_,D).
:- dish(D), not served(D).

happy(P) :- guest(P), served(cake).

#show bring/2.
#show happy/1.
