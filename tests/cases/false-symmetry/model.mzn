% Marked symmetric, but the last bin is larger and dearer: only bins that are alike may be merged.
% expect: optimal 12
% also: --solver mip
% also: --no-aggregate
include "colgen.mzn";

set of int: Bin :: colgen_symmetric = 1..4;
array[Bin] of int: room = [6, 6, 6, 11];
array[Bin] of int: price = [5, 5, 5, 7];
array[1..4] of int: size = [5, 4, 4, 3];
array[Bin] of var 0..1: used :: colgen_var;
array[Bin, 1..4] of var 0..1: holds :: colgen_var;
constraint forall(i in 1..4)(sum(k in Bin)(holds[k, i]) = 1);
constraint forall(k in Bin)((sum(i in 1..4)(size[i] * holds[k, i]) <= room[k] * used[k]) :: colgen_subproblem_constraint(k, "knapsack"));
solve :: colgen_solver("lp") minimize sum(k in Bin)(price[k] * used[k]);
