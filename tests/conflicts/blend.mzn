% Planted: with so little soy, a tonne of feed cannot have enough protein.
var float: corn;
var float: soy;

constraint corn >= 0.0 /\ soy >= 0.0;
constraint :: "a tonne" corn + soy = 1000.0;
constraint :: "protein" 0.09 * corn + 0.45 * soy >= 200.0;
constraint :: "fibre" 0.02 * corn + 0.06 * soy <= 50.0;
constraint :: "stock" soy <= 250.0;

solve minimize 0.3 * corn + 0.9 * soy;
