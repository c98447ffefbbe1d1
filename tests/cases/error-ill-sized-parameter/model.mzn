% expect: error weight
array[1..3] of int: weight;
var 0..sum(weight): x;
solve maximize x;
