% expect: invite(ann), not invite(bob)
#const seats = 2.
person(ann;bob). topic(logic;music).
expert(ann,logic). expert(ann,music). expert(bob,music).
