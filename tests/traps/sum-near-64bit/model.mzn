array[1..3] of var 0..2000000000: x;
array[1..3] of var bool: take;
constraint forall(i in 1..3)(x[i] = 2000000000*take[i]);
constraint 200000000*x[1] + 200000001*x[2] + 200000002*x[3] <= 1200000000000000000;
solve maximize sum(take);
