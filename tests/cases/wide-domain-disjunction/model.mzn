% A big-M of 1e8 lets a solver's integrality tolerance switch a constraint off.
% expect: optimal 11
% also: --solver mip
% also: --no-aggregate
include "colgen.mzn";

var 0..100000000: a;
var 0..100000000: b;
constraint a + 7 <= b \/ b + 5 <= a;
constraint a >= 3 /\ b >= 3;
solve :: solver("mip") minimize a + b;
