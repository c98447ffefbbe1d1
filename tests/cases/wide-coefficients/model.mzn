% expect: optimal 11
% says: model.mzn:6:12: coefficients from 1e0 to 1e12 are too wide
% also: --solver lp
var 0..1000000000000: x;
var 0..1: y;
constraint x <= 1000000000000 * y;
constraint x >= 1;
solve minimize 10 * y + x;
