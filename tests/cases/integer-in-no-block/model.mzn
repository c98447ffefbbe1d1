% An integer variable of the master alone, fractional at the root.
% expect: optimal 34
% also: --solver mip
% also: --no-aggregate
include "colgen.mzn";

array[1..2, 1..2] of var 0..3: make :: colgen_var;
var 0..20: lorries;
constraint forall(k in 1..2)((2 * make[k, 1] + 3 * make[k, 2] >= 4 + k) :: colgen_subproblem_constraint(k, "mip"));
constraint sum(k in 1..2)(3 * make[k, 1] + 4 * make[k, 2]) <= 7 * lorries;
solve :: colgen_solver("lp") minimize 10 * lorries + sum(make);
