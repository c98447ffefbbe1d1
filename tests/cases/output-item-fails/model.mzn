% expect: optimal 0
% says: output
var 0..1: x;
solve minimize x;
output [show(1 div fix(x))];
