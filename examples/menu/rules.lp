% Plans a dinner. wishes.lp has wishes that cannot all come true:
%     dap-asp check examples/menu/rules.lp examples/menu/wishes.lp --blame examples/menu/wishes.lp

price(soup,4). price(salad,5). price(fish,9). price(steak,11). price(cake,3).

{ serve(D) : price(D,_) }.

% A wish has to come true.
:- wish(D), not serve(D).
:- dislike(D), serve(D).

% The dinner has to be affordable.
:- budget(B), #sum { P,D : serve(D), price(D,P) } > B.

#defined wish/1. #defined dislike/1. #defined budget/1.
#show serve/1.
