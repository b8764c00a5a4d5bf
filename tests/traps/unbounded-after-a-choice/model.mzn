var int: a;
var bool: open;
constraint a >= 0;
constraint open \/ a <= 10;
solve maximize a - 5*open;
