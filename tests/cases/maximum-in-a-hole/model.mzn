% expect: infeasible
% options: --solver fd
var -2..2: x;
var {-1, 0, 2}: y;
var bool: p;
constraint p /\ [p -> p, not p, true][max([y, x, -1])];
constraint p + x <= x \/ x = 0;
solve satisfy;
