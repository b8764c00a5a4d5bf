% Blending: mix each feed from a few ingredients, so that it has the right share of each nutrient.
include "../draw.mzn";

int: feeds;
int: ingredients;
int: nutrients;
int: most_ingredients;
set of int: Feed = 1..feeds;
set of int: Ingredient = 1..ingredients;
set of int: Nutrient = 1..nutrients;

array[Feed] of float: tonnes = [draw(40..120, 1, f) | f in Feed];
array[Ingredient] of float: price = [draw(1500..4000, 2, i) / 10 | i in Ingredient];
array[Ingredient] of float: stock = [draw(15..35, 3, i) / 10 * sum(tonnes) / ingredients | i in Ingredient];
array[Ingredient, Nutrient] of float: content = array2d(Ingredient, Nutrient,
  [draw(10..190, 10 + n, i) / 1000 | i in Ingredient, n in Nutrient]);
array[Feed, Nutrient] of float: wanted = array2d(Feed, Nutrient, [draw(80..120, 40 + n, f) / 1000 | f in Feed, n in Nutrient]);
float: handling_cost = 150.0;  % for each ingredient of each feed
float: penalty = 6000.0;       % for each tonne of a nutrient too much or too little

array[Feed, Ingredient] of var 0.0..max(tonnes): amount;
array[Feed, Ingredient] of var bool: used;

constraint forall(f in Feed)(sum(amount[f, ..]) = tonnes[f] /\ sum(used[f, ..]) <= most_ingredients);
constraint forall(i in Ingredient)(sum(amount[.., i]) <= stock[i]);
constraint forall(f in Feed, i in Ingredient)(amount[f, i] > 0.0 -> used[f, i]);
% The scales cannot weigh out less.
constraint forall(f in Feed, i in Ingredient)(used[f, i] -> amount[f, i] >= 0.1 * tonnes[f]);

solve minimize sum(f in Feed, i in Ingredient)(price[i] * amount[f, i] + handling_cost * used[f, i])
  + penalty * sum(f in Feed, n in Nutrient)(abs(sum(i in Ingredient)(content[i, n] * amount[f, i]) - wanted[f, n] * tonnes[f]));
