"""Programs that several tests of the diagnosis start from."""

SEATS = "guest(ann;bob;cem). chair(1..3).\n1 { sit(G,C) : chair(C) } 1 :- guest(G).\n"
CHAIN = "node(1..3). edge(1,2;2,3;3,1).\nreach(Y) :- reach(X), edge(X,Y).\n:- node(X), not reach(X)."
TWO_CULPRITS = "1 { drink(tea); drink(milk) } 1.\n:- drink(tea).\n:- drink(milk).\n#show drink/1."
LONE_VARIABLES = SEATS + ":- sit(G,C), sit(H,C)."
