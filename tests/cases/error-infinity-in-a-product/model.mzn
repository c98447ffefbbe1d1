% expect: error model.mzn:4:
var 0..3: x;
var 0..3: y;
constraint (x + infinity) * y <= 4;
solve :: solver("mip") maximize x + y;
