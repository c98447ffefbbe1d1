% The rows leave two of the floats a single value each. Bounds that nearly meet must not pass for infeasibility.
% expect: unbounded
% also: --annotate colgen_solver("highs")
% also: --annotate colgen_solver("lp")
var int: z :: colgen_var;
constraint z >= 0;
var 0..5: g :: colgen_var;
array[1..3] of var float: f;
constraint forall(k in 1..3)(f[k] <= 1);
array[1..3] of var int: n :: colgen_var;
constraint forall(k in 1..3)(n[k] >= 0);
array[1..3] of var 0..2: t;
constraint forall(k in 1..3)(([4, 1, 1][k]*f[k] + [4, 3, 0][k]*n[k] + [0, 1, -2][k]*t[k] <= [-1, 11, 8][k]) :: colgen_subproblem_constraint(k, "highs"));
constraint forall(k in 1..3)(([-2, 5, -1][k]*f[k] + [1, -1, -1][k]*n[k] + [-1, 0, 5][k]*t[k] <= [12, -2, -2][k]) :: colgen_subproblem_constraint(k, "highs"));
constraint forall(k in 1..3)(([-1, 0, 4][k]*f[k] + [-1, 2, 3][k]*n[k] + [5, -1, 4][k]*t[k] >= [9, 8, 4][k]) :: colgen_subproblem_constraint(k, "highs"));
constraint sum(k in 1..3)([-1, 2, 2][k]*f[k]) - 2*z = 7;
constraint sum(k in 1..3)([1, 1, 3][k]*f[k]) + sum(k in 1..3)([2, 1, 2][k]*n[k]) + sum(k in 1..3)([2, -1, 3][k]*t[k]) - 2*z >= -2;
solve :: colgen_solver("cbc") minimize sum(k in 1..3)([4, 5, 5][k]*f[k]) + sum(k in 1..3)([-2, 6, -1][k]*n[k]) + sum(k in 1..3)([-2, -1, 5][k]*t[k]) + 3*z + 1*g - 2;
