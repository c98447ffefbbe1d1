% Pack items in bins, each of which costs the spread of its items' temperatures.
% The model states its own branching rule: how many bins hold both items of a pair.
include "colgen.mzn";

array[int] of int: size = [27, 38, 37, 24, 31, 39, 35, 40, 38, 22, 39, 20];
array[int] of int: temperature = [30, 27, 16, 9, 18, 8, 7, 23, 16, 18, 27, 18];
set of int: Item = index_set(size);
set of int: Bin :: colgen_symmetric = 1..6;

array[Bin, Item] of var 0..1: holds :: colgen_var;
array[Bin] of var 0..max(temperature): spread :: colgen_var;

predicate packed(array[Item] of var 0..1: inside, var int: span) =
    sum(i in Item)(size[i] * inside[i]) <= 90
    /\ forall(i, j in Item where i < j)(span >= abs(temperature[i] - temperature[j]) * (inside[i] + inside[j] - 1));

predicate pairs(array[Item] of var 0..1: inside) =
    colgen_branch_on([inside[i] = 1 /\ inside[j] = 1 | i, j in Item where i < j]);

constraint forall(i in Item)(sum(b in Bin)(holds[b, i]) = 1);

constraint forall(b in Bin)(
    (packed(holds[b, ..], spread[b]) /\ pairs(holds[b, ..])) :: colgen_subproblem_constraint(b, "auto"));

solve :: colgen_solver("lp") :: bp(holds, most_frac_master, condition_split)
    minimize sum(spread);
