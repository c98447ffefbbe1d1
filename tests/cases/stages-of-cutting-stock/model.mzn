% The design model after each transformation.
% expect: optimal 3
% also: --annotate colgen_solver("highs") --threads 2
% also: --solver lp
% also: --solver fd
set of int: Roll :: colgen_symmetric = 1..4;
array[1..2] of int: width = [6, 4];
array[1..2] of int: demand = [2, 3];
array[Roll] of var 0..1: used :: colgen_var;
array[Roll, 1..2] of var 0..2: cut :: colgen_var;
constraint forall(i in 1..2)(sum(r in Roll)(cut[r, i]) >= demand[i]);
constraint forall(r in Roll)(
    sum(i in 1..2)(width[i] * cut[r, i]) <= 10 * used[r] :: colgen_subproblem_constraint(r, "knapsack"));
solve minimize sum(used);
