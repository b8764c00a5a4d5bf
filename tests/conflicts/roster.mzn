% Planted: on Saturday three are away and one more is in training, which leaves too few for the shifts.
include "global_cardinality.mzn";
include "regular.mzn";

enum NURSE = {Ann, Bob, Cem, Dee, Eva, Fay, Gus, Hal};
enum DAY = {Mon, Tue, Wed, Thu, Fri, Sat, Sun};
enum SHIFT = {Early, Late, Night, Off};
array[NURSE] of set of DAY: leave = [{Sat}, {Mon}, {Sat, Sun}, {}, {Wed}, {Sat}, {}, {Thu}];
array[NURSE, DAY] of var SHIFT: shift;

constraint :: "cover" forall(d in DAY)(
  global_cardinality(shift[.., d], [Early, Late, Night], [2, 2, 1], [3, 3, 1]));
constraint :: "leave" forall(n in NURSE, d in leave[n])(shift[n, d] = Off);
constraint :: "rest after a night" forall(n in NURSE, d in DAY where d < Sun)(
  shift[n, d] = Night -> shift[n, enum_next(d)] in {Night, Off});
constraint :: "a day off" forall(n in NURSE)(count(shift[n, ..], Off) >= 1);
constraint :: "at most two nights running" forall(n in NURSE)(
  regular([enum2int(shift[n, d]) | d in DAY], 3, 4, [|1, 1, 2, 1|1, 1, 3, 1|1, 1, 0, 1|], 1, 1..3));
constraint :: "training" shift[Gus, Sat] = Off;

solve minimize count(shift, Night);
