% Scene allocation: shoot at most five scenes a day. Actors are paid for each day on which they play.
include "common.mzn";

set of int: Scene = 1..20;
set of int: Actor = 1..10;
set of int: Day = 1..5;
array [Actor] of int: fee = [100 * draw(20..300, 1, a) | a in Actor];
array [Actor] of set of Scene: plays = [{s | s in Scene where draw(1..100, 1 + a, s) <= 33} | a in Actor];

array [Scene] of var Day: shoot;

constraint global_cardinality(shoot, [d | d in Day], [0 | d in Day], [5 | d in Day]);
var int: cost = sum (a in Actor, d in Day) (fee[a] * exists (s in plays[a]) (shoot[s] = d));

% The expert takes the scene with the fewest days left, then the dearest, and opens days in order.
array [int] of int: dearest = sort_by(Scene, [-sum (a in Actor where s in plays[a]) (fee[a]) | s in Scene]);
constraint if expert then seq_precede_chain([shoot[s] | s in dearest]) endif;

solve :: if expert then int_search([shoot[s] | s in dearest], first_fail, indomain_min) else empty_annotation endif
  minimize cost;
