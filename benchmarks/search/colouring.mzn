% Graph colouring: neighbours differ, with as few colours as possible.
include "common.mzn";

set of int: Node = 1..55;
set of int: Colour = 1..20;
function bool: adjacent(int: a, int: b) = a != b /\ draw(1..100, min(a, b), max(a, b)) <= 50;

array [Node] of var Colour: colour;
var Colour: highest;

constraint forall (a in Node) (colour[a] <= highest);
constraint forall (a, b in Node where a < b /\ adjacent(a, b)) (colour[a] != colour[b]);

% The expert follows Brelaz: fewest colours left, then highest degree, and opens colours in order.
array [int] of int: busiest = sort_by(Node, [-count (b in Node) (adjacent(a, b)) | a in Node]);
constraint if expert then seq_precede_chain([colour[a] | a in busiest]) endif;
ann: brelaz = seq_search([
  int_search([colour[a] | a in busiest], first_fail, indomain_min),
  int_search([highest], input_order, indomain_min),
]);

solve :: if expert then brelaz else empty_annotation endif minimize highest;
