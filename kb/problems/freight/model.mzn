% Transport with a fixed charge for each lane that carries anything.
include "../../../benchmarks/everyday/draw.mzn";

int: mills;
int: bakeries;
set of int: Mill = 1..mills;
set of int: Bakery = 1..bakeries;
array[Bakery] of float: need = [draw(50..300, 1, b) / 10 | b in Bakery];

array[Mill, Bakery] of var 0.0..30.0: tonnes;

constraint forall(b in Bakery)(sum(tonnes[.., b]) = need[b]);
constraint forall(m in Mill)(sum(tonnes[m, ..]) <= sum(need) / mills * draw(100..125, 2, m) / 100);

solve minimize sum(m in Mill, b in Bakery)(
  let { var bool: is_used; constraint tonnes[m, b] <= need[b] * is_used } in
  draw(10..80, 100 + m, b) / 10 * tonnes[m, b] + draw(200..800, 1000 + m, b) * is_used);
