% Each block is unbounded; the master rows bound the whole.
% expect: optimal 40
% also: --solver mip
% also: --no-aggregate
include "colgen.mzn";

array[1..2, 1..2] of var int: x :: colgen_var;
constraint forall(k in 1..2)((x[k, 1] >= 0 /\ x[k, 2] >= 0 /\ 2 * x[k, 1] - 3 * x[k, 2] <= k) :: colgen_subproblem_constraint(k, "mip"));
constraint x[1, 2] + 2 * x[2, 2] <= 9;
solve :: colgen_solver("lp") maximize 3 * x[1, 1] + 5 * x[2, 1] - x[1, 2];
