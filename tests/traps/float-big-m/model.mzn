var 0.0..1000000000.0: load;
var 0..1: open;
var 0..50: bought;
constraint load <= 1000000000.0*open;
constraint load + bought >= 5.0;
solve minimize 100.0*open + 30.0*bought;
