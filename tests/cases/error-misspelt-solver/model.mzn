% expect: error model.mzn:4
% says: did you mean "knapsack"
array[1..2] of var 0..3: x :: colgen_var;
constraint (2 * x[1] + 3 * x[2] <= 7) :: colgen_subproblem_constraint(1, "knapsak");
solve maximize sum(x);
