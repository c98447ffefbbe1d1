% The output item is printed, and then the marks that MiniZinc uses.
% expect: optimal 7
var 0..9: x;
constraint 2 * x <= 15;
solve maximize x;
output ["x is \(x)"];
