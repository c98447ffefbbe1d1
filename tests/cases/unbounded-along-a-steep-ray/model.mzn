% expect: unbounded
var float: x;
var float: y;
var 0..3: k;
constraint x >= 0.0 /\ 1e8 * x <= y + k;
solve maximize x;
