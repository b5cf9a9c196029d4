% A computation that passes through unfounded sets: atoms that are true before anything derives them.
%
% What to try: switch on the breakpoint "New unfounded set" (`catch unfounded`), then press F10 and watch
% the scope "Unfounded sets" (`unfounded`). The first rule has to decide both pumps in order to know that its
% sum stays zero. The two rules below it then give each pump its support, and the sets disappear.

running(left) :- #sum { 1 : running(left); -1 : running(right) } = 0.
running(right) :- running(left).
running(left) :- running(right).

flowing :- running(left), running(right).
