% Rostering: give each nurse a shift or a day off for every day, cover the
% ward, keep to the rest rules, and grant as many days off as were asked for.
include "global_cardinality.mzn";
include "regular.mzn";

enum NURSE;
enum SHIFT = {Early, Late, Night, Off};
int: days;
set of int: DAY = 1..days;

array[Early..Night] of int: needed;
int: most_shifts;
int: most_nights;
array[NURSE] of set of DAY: wants_off;

array[NURSE, DAY] of var SHIFT: roster;

constraint forall(d in DAY)(
  global_cardinality(roster[.., d], [Early, Late, Night], needed));

% Two to four days in a row, only forwards from early to night, and two days
% off after nights.
int: Rested = 1;
array[1..10, SHIFT] of 0..10: next =
  [| 2, 3, 4, 1     % rested
   | 5, 6, 7, 0     % first day: early
   | 0, 6, 7, 0     %            late
   | 0, 0, 7, 0     %            night
   | 8, 8, 9, 1     % second day: early
   | 0, 8, 9, 1     %             late
   | 0, 0, 9, 10    %             night
   | 0, 0, 9, 1     % third day: early or late
   | 0, 0, 0, 10    % the last night
   | 0, 0, 0, 1 |]; % the first day off after nights
constraint forall(n in NURSE)(
  regular(roster[n, ..], 10, SHIFT, next, Rested, 1..10));

constraint forall(n in NURSE)(
  count(d in DAY)(roster[n, d] != Off) <= most_shifts /\
  count(d in DAY)(roster[n, d] = Night) <= most_nights);

var int: granted = count(n in NURSE, d in wants_off[n])(roster[n, d] = Off);

solve maximize granted;

array[SHIFT] of string: letter = ["E", "L", "N", "."];
output ["wishes granted: \(granted)\n"] ++
  [format(-7, n) ++ join(" ", [letter[fix(roster[n, d])] | d in DAY]) ++ "\n"
  | n in NURSE];
