% A variable that two blocks share.
% expect: optimal 26
% also: --solver mip
% also: --no-aggregate
include "colgen.mzn";

var 0..9: size;
array[1..2, 1..2] of var 0..2: x :: colgen_var;
constraint forall(k in 1..2)(((2 + k) * x[k, 1] + 2 * x[k, 2] <= size) :: colgen_subproblem_constraint(k, "mip"));
constraint forall(j in 1..2)(x[1, j] + x[2, j] >= 3);
solve :: colgen_solver("lp") minimize 3 * size + x[2, 2];
