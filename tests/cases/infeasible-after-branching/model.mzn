% The master LP is feasible; no integer solution exists.
% expect: infeasible
% also: --solver mip
% also: --no-aggregate
include "colgen.mzn";

array[1..2, 1..3] of var 0..1: x :: colgen_var;
constraint forall(k in 1..2)((x[k, 1] + x[k, 2] + x[k, 3] = 2) :: colgen_subproblem_constraint(k, "mip"));
constraint 2 * sum(k in 1..2)(x[k, 1]) + 2 * x[1, 2] = 3;
solve :: colgen_solver("lp") minimize sum(k in 1..2)(k * x[k, 3]);
