% A roster in which work comes in runs, nights are followed by rest, and wishes are met where they can be.
include "globals.mzn";
include "../../../benchmarks/everyday/draw.mzn";

int: guards;
int: days;
enum Duty = {Day, Night, Off};

array[1..guards, 1..days] of var Duty: duty;

constraint forall(g in 1..guards)(regular(duty[g, ..], "Off* ((Day{2,5} | Night{2,3} Off) Off{1,3})* (Day{1,5} | Night{1,3})?"));
constraint forall(d in 1..days)(count(duty[.., d], Day) >= guards * 3 div 8 /\ count(duty[.., d], Night) >= guards div 6);

solve minimize sum(g in 1..guards, d in 1..days)(draw(0..5, g, d) * (duty[g, d] = to_enum(Duty, draw(1..3, 100 + g, d))));
