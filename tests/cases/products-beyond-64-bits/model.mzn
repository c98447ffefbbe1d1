% The bounds of the product overflow, which must not pass for a proof.
% expect: optimal 3
var 0..4000000000: x;
var 0..4000000000: y;
constraint x * y * x >= 3;
solve minimize x + y;
