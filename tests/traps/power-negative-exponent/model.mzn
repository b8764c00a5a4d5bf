var -2..3: a;
var -2..-1: b;
constraint pow(a,b) = 0;
solve satisfy;
