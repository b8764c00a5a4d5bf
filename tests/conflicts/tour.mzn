% Planted: fixed legs close a loop of three, in a tour of twelve.
include "circuit.mzn";

array[0..11] of var 0..11: next;

constraint :: "one tour" circuit(next);
constraint forall(town in 0..11 where town mod 4 = 1)(next[town] != town - 1);
constraint :: "ferry" next[2] = 7 /\ next[7] = 9;
constraint :: "bridge" next[4] = 5;
constraint :: "tunnel" next[9] = 2;
