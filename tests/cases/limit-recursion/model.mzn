% expect: error limit
% says: model.mzn:3
function int: deeper(int: n) = 1 + deeper(n + 1);
var 0..deeper(0): x;
solve satisfy;
