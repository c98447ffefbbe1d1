% expect: error `x[1]` is used alone
array[1..2] of var 0..2: x;
var int: total :: colgen_master_var;
var 0..2: each :: colgen_subproblem_var;
constraint colgen_link(x, total, each);
constraint (each != 1) :: colgen_subproblem_constraint(1, "mip");
constraint x[1] + total <= 5;
solve maximize total;
