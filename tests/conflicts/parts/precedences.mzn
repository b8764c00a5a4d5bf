int: deadline;
array[int, 1..2] of int: after;

constraint forall(pair in index_set_1of2(after))(
  let { int: a = after[pair, 1]; int: b = after[pair, 2] } in start[a] + length[a] <= start[b]);
