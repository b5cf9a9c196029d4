% The cheapest lunch that has enough energy. Try `why cost` and `whynot buy(steak)` under --optimize.
item(soup,3,2). item(bread,3,3). item(steak,9,6).

{ buy(I) : item(I,_,_) }.
:- #sum { E,I : buy(I), item(I,_,E) } < 5.
#minimize { P,I : buy(I), item(I,P,_) }.

#show buy/1.
