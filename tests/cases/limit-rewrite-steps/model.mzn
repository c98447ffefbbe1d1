% options: --rules linearise=cycle.acd --limit rewrite-steps=10000
% expect: error limit
var 0..9: x;
var 0..9: y;
constraint x != y;
solve :: solver("mip") maximize x + y;
