var 0..3: x;
var 0..3: y;
constraint x != y;
solve maximize x + y;
