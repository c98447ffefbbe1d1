% expect: infeasible
% options: --solver fd
var -2..2: x;
var bool: p;
constraint max([bool2int(p) - 3, 6 - 4 * x, -1]) in {-2, 0, 1};
solve satisfy;
