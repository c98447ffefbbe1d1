% expect: infeasible
% also: --solver mip
var 0..9: x;
constraint 2 * x = 7;
solve satisfy;
