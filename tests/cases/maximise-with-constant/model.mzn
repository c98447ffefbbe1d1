% Maximisation, and a constant in the objective.
% expect: optimal -79
% also: --solver mip
% also: --no-aggregate
include "colgen.mzn";

array[1..2, 1..4] of int: gain = [| 9, 4, 7, 3 | 6, 8, 5, 7 |];
array[1..2, 1..4] of int: hours = [| 5, 3, 4, 2 | 4, 5, 3, 4 |];
array[1..2, 1..4] of var 0..1: does :: colgen_var;
constraint forall(j in 1..4)(does[1, j] + does[2, j] <= 1);
constraint forall(m in 1..2)((sum(j in 1..4)(hours[m, j] * does[m, j]) <= 7) :: colgen_subproblem_constraint(m, "knapsack"));
solve :: colgen_solver("lp") maximize sum(m in 1..2, j in 1..4)(gain[m, j] * does[m, j]) - 100;
