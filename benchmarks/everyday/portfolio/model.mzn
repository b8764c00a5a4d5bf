% Index tracking: hold a few of an index's shares, so that the weekly returns stay close to the index's own.
include "../draw.mzn";

int: shares;
int: weeks;
int: most_held;
set of int: Share = 1..shares;
set of int: Week = 1..weeks;

% In percent: the market's move, the sector's, and the share's own.
array[Week, Share] of float: gain = array2d(Week, Share,
  [draw(60..140, 1, s) * draw(-300..320, 2, w) / 10000 + draw(-200..200, 10 + s mod 8, w) / 100 + draw(-250..250, 100 + s, w) / 100
   | w in Week, s in Share]);
array[Share] of float: size = [pow(draw(10..60, 3, s), 2) | s in Share];
array[Week] of float: index_gain = [sum(s in Share)(size[s] * gain[w, s]) / sum(size) | w in Week];

array[Share] of var 0.0..0.15: weight;

constraint sum(weight) = 1.0;
constraint sum(s in Share)(weight[s] > 0.0) <= most_held;
constraint forall(s in Share)(weight[s] = 0.0 \/ weight[s] >= 0.02);

solve minimize sum(w in Week)(abs(sum(s in Share)(gain[w, s] * weight[s]) - index_gain[w]));
