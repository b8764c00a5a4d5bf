array[1..3] of var 0..1: x;
constraint sum(x) <= 2;
solve maximize 9007199254740995*x[1] + 9007199254740993*x[2] + 9007199254740994*x[3];
