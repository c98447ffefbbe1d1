% Many small global constraints.
include "globals.mzn";
int: n;
array[1..n, 1..4] of var 1..4: x;
constraint forall(i in 1..n)(all_different(x[i, ..]) /\ table(x[i, 1..2], [| 1, 2 | 2, 3 | 3, 1 | 4, 2 |]));
constraint regular(x[.., 4], 2, 4, [| 1, 1, 1, 2 | 1, 1, 1, 0 |], 1, {1, 2});
solve minimize count(x[.., 1], 1);
