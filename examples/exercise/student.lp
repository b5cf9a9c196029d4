% The exercise: invite at most `seats` guests, so that every topic has an expert and no two rivals meet.
% This is a solution as it was handed in. It has a mistake.

seats { invite(P) : person(P) } seats.

covered(T) :- invite(P), expert(P,T).
:- topic(T), not covered(T).
:- invite(P), invite(Q), rivals(P,Q).
