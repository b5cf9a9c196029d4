% reject: invite(ann), invite(bob)
#const seats = 3.
person(ann;bob;cem). topic(logic;music).
expert(ann,logic). expert(bob,music). expert(cem,music).
rivals(ann,bob).
