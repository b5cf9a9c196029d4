% Draws a state of colouring.lp. Name it in the launch argument `visualization`.

node(R) :- border(R,_).
node(R) :- border(_,R).
edge((A,B)) :- border(A,B).

shade(red,"#f28b82"; green,"#81c995"; blue,"#8ab4f8").

attr(graph, default, layout, neato).
attr(graph_nodes, default, style, filled).
attr(graph_nodes, default, fillcolor, white).
attr(graph_nodes, default, fontname, "Helvetica").
attr(graph_edges, default, len, "1.4").
attr(node, R, fillcolor, Shade) :- paint(R,C), shade(C,Shade).

clash((A,B)) :- border(A,B), paint(A,C), paint(B,C).
attr(edge, E, color, "#d93025") :- clash(E).
attr(edge, E, penwidth, 4) :- clash(E).
