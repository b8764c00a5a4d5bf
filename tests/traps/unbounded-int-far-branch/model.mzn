var int: a;
constraint (a >= 1 /\ a <= 5) \/ (a >= -7000000000 /\ a <= -6999999990);
solve minimize a;
