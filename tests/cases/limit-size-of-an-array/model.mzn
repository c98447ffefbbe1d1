% expect: error `x` has 1000000000 elements: the grounded-size limit
array[1..1000000000] of var 0..1: x;
solve satisfy;
