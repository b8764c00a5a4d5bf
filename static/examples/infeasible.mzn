% A conference programme that cannot be made. Run it, and Sunlit marks the
% constraints that conflict.
include "all_different.mzn";

enum TALK = {Keynote, Tutorial, Panel, Demo, Posters, Awards};
array[TALK] of var 9..16: hour;

constraint :: "one room" all_different(hour);
constraint :: "lunch at noon" forall(t in TALK)(hour[t] != 12);
constraint :: "the keynote speaker arrives late" hour[Keynote] >= 11;
constraint :: "the panel discusses the keynote" hour[Panel] > hour[Keynote];
constraint :: "the demo follows the tutorial" hour[Demo] = hour[Tutorial] + 1;
constraint :: "a panellist leaves early" hour[Panel] <= 12;
constraint :: "the awards come last" forall(t in TALK where t != Awards)(
  hour[t] < hour[Awards]);

solve satisfy;

output ["\(hour[t]):00 \(t)\n" | t in TALK];
