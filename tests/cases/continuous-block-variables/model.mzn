% The optimum lies between two columns that share their integer part.
% expect: optimal 42.5
% also: --solver mip
% also: --no-aggregate
include "colgen.mzn";

array[1..2] of var 0..1: on :: colgen_var;
array[1..2] of var 0.0..10.0: power :: colgen_var;
constraint forall(k in 1..2)((power[k] <= 10 * on[k] /\ power[k] >= 2 * on[k]) :: colgen_subproblem_constraint(k, "mip"));
constraint power[1] + power[2] = 13.5;
solve :: colgen_solver("lp") minimize 5 * on[1] + 7 * on[2] + 2 * power[1] + 3 * power[2];
