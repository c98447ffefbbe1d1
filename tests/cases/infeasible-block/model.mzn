% One block has no integer point.
% expect: infeasible
% also: --solver mip
% also: --no-aggregate
include "colgen.mzn";

array[1..2, 1..2] of var 0..3: x :: colgen_var;
constraint forall(k in 1..2)((2 * x[k, 1] + 4 * x[k, 2] = 3 + k) :: colgen_subproblem_constraint(k, "mip"));
constraint x[1, 1] + x[2, 1] >= 1;
solve :: colgen_solver("lp") minimize sum(x);
