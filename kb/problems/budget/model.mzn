% A knapsack in many dimensions: fund projects within each year's budget, but no two that are rivals.
include "../../../benchmarks/everyday/draw.mzn";

int: projects;
int: years;
set of int: Project = 1..projects;
array[Project, 1..years] of int: cost = array2d(Project, 1..years, [draw(1..500, y, p) | p in Project, y in 1..years]);

array[Project] of var 0..1: funded;

constraint forall(y in 1..years)(sum(p in Project)(cost[p, y] * funded[p]) <= sum(cost[.., y]) div 3);
constraint forall(p in 2..projects)(funded[p] + funded[draw(1..p - 1, 100, p)] <= 1);

solve maximize sum(p in Project)((sum(cost[p, ..]) div years + draw(0..200, 101, p)) * funded[p]);
