% A robot is to fetch a parcel and bring it home. The planner never finds a plan.
#include <incmode>.

road(home,square). road(square,depot).
road(Y,X) :- road(X,Y).
robot(home,0). parcel(depot,0).

#program step(t).
1 { go(To,t) : road(From,To), robot(From,t-1); load(t) } 1.
moves(t) :- go(_,t).
robot(P,t) :- go(P,t).
robot(P,t) :- robot(P,t-1), not moves(t).

:- load(t), robot(P,t-1), not parcel(P,t-1).
carried(t) :- load(t).
carried(t) :- carried(t-1).
parcel(P,t) :- carried(t), robot(P,t).
parcel(P,t) :- parcel(P,t-1), carried(t).

#program check(t).
:- query(t), not parcel(home,t).

#show go/2. #show load/1.
