% expect: error overflow
% also: --solver fd
% also: --solver lp
var 0..9007199254740993: x;
solve maximize x;
