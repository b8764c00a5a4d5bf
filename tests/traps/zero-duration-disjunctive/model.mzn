include "disjunctive_strict.mzn";
var 0..3: s;
constraint disjunctive_strict([0,s],[3,0]);
solve satisfy;
