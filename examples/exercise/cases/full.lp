% Both seats are needed.
% count: 1
#const seats = 2.
person(ann;bob). topic(logic;music).
expert(ann,logic). expert(bob,music).
