% expect: unbounded
% also: --solver cbc
% also: --solver lp
var int: x;
constraint x >= 0;
solve maximize 1e-8 * x;
