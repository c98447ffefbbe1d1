% expect: error model.mzn:4
% says: constraint x > ;
var 1..3: x;
constraint x > ;
solve satisfy;
