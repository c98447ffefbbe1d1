% Identical blocks: the summed variables are integral at the root, yet no integer solution gives those sums.
% expect: optimal 15
% also: --solver mip
% also: --no-aggregate
include "colgen.mzn";

set of int: Block :: colgen_symmetric = 1..2;
array[Block, 1..2] of var 0..4: x :: colgen_var;
constraint forall(k in Block)((x[k, 1] = 4 * x[k, 2] /\ x[k, 2] <= 1) :: colgen_subproblem_constraint(k, "mip"));
array[Block] of var 0..6: y :: colgen_var;
constraint forall(k in Block)((y[k] in {0, 5, 6}) :: colgen_subproblem_constraint(k, "mip"));
constraint sum(y) >= 7 /\ sum(k in Block)(x[k, 1]) >= 4;
solve :: colgen_solver("lp") minimize sum(y) + sum(x);
