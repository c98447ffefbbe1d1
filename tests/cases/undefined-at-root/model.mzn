% As in MiniZinc, the constraint is false. That is seldom meant, so it earns a warning.
% expect: infeasible
% says: the index [4] is out of range: `x` has the index sets [1..3] (with i = 3)
array[1..3] of var 0..1: x;
constraint forall(i in 1..3)(x[i] <= x[i + 1]);
solve satisfy;
