% Routing: one van leaves the depot (stop 1), visits every customer once and
% comes back. Find the shortest round.
include "circuit.mzn";

int: stops;
set of int: STOP = 1..stops;
array[STOP] of int: x;
array[STOP] of int: y;

array[STOP, STOP] of int: distance = array2d(STOP, STOP,
  [round(sqrt(pow(x[a] - x[b], 2) + pow(y[a] - y[b], 2))) | a, b in STOP]);

array[STOP] of var STOP: next;
constraint circuit(next);

var int: total = sum(s in STOP)(distance[s, next[s]]);

solve minimize total;

function string: route(STOP: from) =
  let { STOP: to = fix(next[from]) } in
  " > \(to)" ++ if to = 1 then "" else route(to) endif;
output ["distance = \(total)\n", "1", route(1), "\n"];
