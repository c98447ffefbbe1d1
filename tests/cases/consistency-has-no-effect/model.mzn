% expect: optimal 3
% says: `domain` has no effect
include "all_different.mzn";
array[1..2] of var 1..2: x;
constraint all_different(x) :: domain;
solve minimize sum(x);
