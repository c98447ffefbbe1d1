% An index that may leave the array where its guard is false.
% expect: optimal 4
% also: --solver mip
% also: --no-aggregate
include "colgen.mzn";

array[1..3] of int: toll = [4, 9, 6];
var 0..5: road;
var 0..20: paid;
constraint road in 1..3 -> paid >= toll[road];
constraint road = 0 -> paid >= 8;
solve :: solver("mip") minimize paid + road;
