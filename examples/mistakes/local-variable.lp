% Each task should get one day, but T is local, so there is one day for all tasks together. Try `conflict`.

task(wash; cook).
day(mon; tue).
1 { on(T,D) : task(T), day(D) } 1.
planned(T) :- on(T,_).
:- task(T), not planned(T).
