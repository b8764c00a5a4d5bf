% Graph colouring: exams that share a student need different sittings.
% Use as few sittings as possible.
int: exams = 60;
set of int: EXAM = 1..exams;

% An irregular graph without a data file: about a third of the pairs clash.
test clash(EXAM: a, EXAM: b) =
  (a * a * 31 + b * b * 17 + a * b * 7) mod 101 < 33;

array[EXAM] of var 1..12: sitting;
constraint forall(a, b in EXAM where a < b /\ clash(a, b))(
  sitting[a] != sitting[b]);

var int: sittings = max(sitting);

solve minimize sittings;

output ["sittings = \(sittings)\n"] ++
  ["\(s): \([e | e in EXAM where fix(sitting[e]) = s])\n"
  | s in 1..fix(sittings)];
