% For gringo 3: a pool stands for one argument, and in a body for a conjunction. One variable is wrong.
town(1..4).
link(1,2;3). link(2,3;4).
1 { colour(X,red;green;blue) } 1 :- town(X).
:- link(X,Y), colour(X,C), colour(Y,D).
#hide.
#show colour/2.
