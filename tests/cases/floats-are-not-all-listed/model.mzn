% expect: feasible
% options: -a
% says: in their floats
var 0.0..1.0: x;
solve satisfy;
