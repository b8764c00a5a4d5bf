% Start shifts of six or nine hours, the longer with a break, to answer each hour's calls.
include "../../../benchmarks/everyday/draw.mzn";

int: days;
int: skills;
set of int: Hour = 0..24 * days - 1;
set of int: Skill = 1..skills;

array[Skill, Hour] of var 0..30: short;
array[Skill, Hour] of var 0..30: long;

% Staff can stand in for any lower skill.
constraint forall(s in Skill, h in Hour)(
  sum(higher in s..skills)(
    sum(k in 0..5 where k <= h)(short[higher, h - k]) + sum(k in 0..8 where k != 4 /\ k <= h)(long[higher, h - k]))
  >= sum(higher in s..skills)(draw(2..20, higher, h)));

solve minimize sum(s in Skill, h in Hour)((4 + s) * (13 * short[s, h] + 16 * long[s, h]));
