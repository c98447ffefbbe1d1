% expect: optimal
array[1..3] of var 0..10: x :: colgen_var;
constraint forall(i in 1..3)((2 * x[i] <= 15) :: colgen_subproblem_constraint(i, "knapsack"));
constraint sum(x) <= 20;
solve maximize 1e-9 * x[1] + 2e-9 * x[2] + 3.3e-9 * x[3];
