% Few solutions, each of them long: a timetable that can only be shifted as a whole.
int: n = 10000;
array[1..n] of var 0..3 * n + 99: start;
constraint start[1] < 100 /\ forall(i in 1..n - 1)(start[i + 1] = start[i] + 1 + i mod 3);
solve :: int_search(start, input_order, indomain_min) satisfy;
