% options: --limit grounded-size=100
% expect: error limit
array[1..1000] of var 0..9: x;
constraint forall(i in 1..999)(x[i] + x[i + 1] <= 9);
solve maximize sum(x);
