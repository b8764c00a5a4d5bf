var int: a;
solve maximize a*a;
