% Start times for making a table, for clingo-dl. It should fit into 9 hours, but there is no schedule.
#const deadline = 9.
task(saw,2). task(glue,3). task(paint,4).
before(saw,glue). before(glue,paint).

&diff { 0 - T } <= 0 :- task(T,_).
&diff { T - 0 } <= deadline - D :- task(T,D).
&diff { A - B } <= -D :- before(A,B), task(B,D).

#show.
