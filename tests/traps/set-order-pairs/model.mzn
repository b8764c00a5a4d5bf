var set of 1..3: a;
var set of 1..3: b;
constraint a <= b /\ card(a) > card(b);
solve satisfy;
