% expect: unbounded
var int: x;
constraint x >= 3;
solve maximize x;
