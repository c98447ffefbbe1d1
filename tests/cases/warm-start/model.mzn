% expect: optimal 2
% also: --no-aggregate
% also: --solver mip
% also: --solver fd
% also: --annotate colgen_propagate("fd")
array[1..3] of var 0..1: open :: colgen_var;
array[1..3, 1..4] of var 0..1: holds :: colgen_var;
array[1..4] of int: size = [4, 5, 6, 5];
constraint forall(i in 1..4)(sum(holds[.., i]) = 1);
constraint forall(b in 1..3)(
    (sum(i in 1..4)(size[i] * holds[b, i]) <= 10 * open[b]) :: colgen_subproblem_constraint(b, "knapsack"));
solve :: warm_start(array1d(holds), [1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]) minimize sum(open);
