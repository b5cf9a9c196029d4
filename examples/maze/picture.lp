% Draws a state of the maze. Name it in the launch argument `visualization`.
% Walls are dark, floors light, reached cells green, and undecided cells grey.

node((X,Y)) :- cell(X,Y).

attr(graph, default, layout, neato).
attr(graph_nodes, default, shape, square).
attr(graph_nodes, default, style, filled).
attr(graph_nodes, default, fixedsize, true).
attr(graph_nodes, default, width, "0.5").
attr(graph_nodes, default, fontname, "Helvetica").
attr(graph_nodes, default, fontsize, 9).
attr(graph_nodes, default, fillcolor, "#bdc1c6").

attr(node, (X,Y), pos, @pos(X,-Y,"0.5")) :- cell(X,Y).
attr(node, (X,Y), label, @concat(X,",",Y)) :- cell(X,Y).
attr(node, (X,Y), fillcolor, "#3c4043") :- wall(X,Y).
attr(node, (X,Y), fontcolor, white) :- wall(X,Y).
attr(node, (X,Y), fillcolor, "#ffffff") :- _false(wall(X,Y)), not reached(X,Y).
attr(node, (X,Y), fillcolor, "#81c995") :- reached(X,Y).
