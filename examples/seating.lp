% Seats guests at a table. The author has forgotten something:
%     dap-asp check examples/seating.lp --reject "sits(G,C), sits(H,C), G != H"

guest(ann; bob; cem).
chair(1..3).

1 { sits(G,C) : chair(C) } 1 :- guest(G).

#show sits/2.
