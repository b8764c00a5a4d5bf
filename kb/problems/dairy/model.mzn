% A linear program: make, store and sell products within the hours of four machines.
include "../../../benchmarks/everyday/draw.mzn";

int: products;
int: weeks;
set of int: Product = 1..products;
set of int: Week = 1..weeks;

array[Product, Week] of var 0.0..500.0: made;
array[Product, Week] of var 0.0..200.0: sold;
array[Product, 0..weeks] of var 0.0..300.0: stock;

constraint forall(p in Product)(stock[p, 0] = 0.0);
constraint forall(p in Product, w in Week)(
  stock[p, w] = 0.98 * stock[p, w - 1] + made[p, w] - sold[p, w] /\ sold[p, w] <= draw(0..200, 100 + w, p));
constraint forall(machine in 1..4, w in Week)(
  sum(p in Product)(draw(0..30, machine, p) / 100 * made[p, w]) <= products * draw(5..12, 10 + machine, w));

solve maximize sum(p in Product, w in Week)(draw(20..90, 20, p) / 10 * sold[p, w] - 0.2 * stock[p, w]);
