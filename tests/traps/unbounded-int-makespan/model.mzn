include "disjunctive.mzn";
array[1..3] of var int: s;
var int: finish;
constraint forall(i in 1..3)(s[i] >= 0 /\ s[i] + i + 2 <= finish);
constraint disjunctive(s, [3,4,5]);
solve minimize finish;
