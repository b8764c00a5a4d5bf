% A round robin in which no team plays three times in a row at home, or away.
include "globals.mzn";
include "../../../benchmarks/everyday/draw.mzn";

int: teams;
set of int: Team = 1..teams;
set of int: Round = 1..teams - 1;

array[Team, Round] of var Team: opponent;
array[Team, Round] of var bool: home;

constraint forall(t in Team)(all_different([t] ++ opponent[t, ..]));
constraint forall(r in Round)(inverse(opponent[.., r], opponent[.., r]));
constraint forall(t in Team, r in Round)(home[t, r] != home[opponent[t, r], r]);
constraint forall(t in Team)(sliding_sum(1, 2, 3, [bool2int(home[t, r]) | r in Round]));
% Each ground is taken for one round.
constraint forall(t in Team)(not home[t, draw(Round, 1, t)]);

solve satisfy;
