% expect: error overflow
int: huge = 4611686018427387904;
var 0..1: x;
constraint x <= huge * 4;
solve satisfy;
