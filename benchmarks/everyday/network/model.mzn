% Network design: build links between towns, and send each shipment over those that are built.
include "../draw.mzn";

int: towns;
int: links_per_town;
int: shipments;
set of int: Town = 1..towns;
set of int: Link = 1..towns * links_per_town;
set of int: Shipment = 1..shipments;

% The first link of each town leads to the next town, so that every shipment has a way.
array[Link] of Town: from = [t | t in Town, k in 1..links_per_town];
array[Link] of Town: to = [(t + if k = 1 then 0 else draw(1..towns - 2, 1, t * links_per_town + k) endif) mod towns + 1
  | t in Town, k in 1..links_per_town];
array[Link] of float: length = [
  sqrt(pow(draw(0..99, 2, from[l]) - draw(0..99, 2, to[l]), 2) + pow(draw(0..99, 3, from[l]) - draw(0..99, 3, to[l]), 2))
  | l in Link];
array[Link] of float: capacity = [draw(80..200, 4, l) | l in Link];
array[Link] of float: building_cost = [25.0 * length[l] + draw(100..500, 5, l) | l in Link];
array[Shipment] of Town: origin = [draw(Town, 6, s) | s in Shipment];
array[Shipment] of Town: destination = [(origin[s] + draw(0..towns - 2, 7, s)) mod towns + 1 | s in Shipment];
array[Shipment] of float: tonnes = [draw(50..250, 8, s) / 10 | s in Shipment];

array[Link] of var bool: built;
array[Link, Shipment] of var 0.0..max(tonnes): flow;

constraint forall(t in Town, s in Shipment)(
  sum(l in Link where from[l] = t)(flow[l, s]) - sum(l in Link where to[l] = t)(flow[l, s])
    = if t = origin[s] then tonnes[s] elseif t = destination[s] then -tonnes[s] else 0.0 endif);
constraint forall(l in Link)(sum(s in Shipment)(flow[l, s]) <= capacity[l] * built[l]);
constraint forall(l in Link, s in Shipment)(flow[l, s] <= tonnes[s] * built[l]);

solve minimize sum(l in Link)(building_cost[l] * built[l] + 0.2 * length[l] * sum(s in Shipment)(flow[l, s]));
