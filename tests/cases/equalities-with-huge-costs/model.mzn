% Equality master rows, and costs above any fixed penalty on artificial variables.
% expect: optimal 600000007
% also: --solver mip
% also: --no-aggregate
include "colgen.mzn";

array[1..2, 1..3] of int: cost = [| 200000003, 300000001, 100000007 | 200000005, 300000002, 100000001 |];
array[1..2, 1..3] of var 0..1: does :: colgen_var;
constraint forall(j in 1..3)(does[1, j] + does[2, j] = 1);
constraint forall(m in 1..2)((3 * does[m, 1] + 4 * does[m, 2] + 2 * does[m, 3] <= 5) :: colgen_subproblem_constraint(m, "mip"));
solve :: colgen_solver("lp") minimize sum(m in 1..2, j in 1..3)(cost[m, j] * does[m, j]);
