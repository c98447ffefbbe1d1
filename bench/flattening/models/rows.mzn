% Linear rows, and one long sum.
int: n;
array[1..n, 1..10] of var 0..1: x;
constraint forall(i in 1..n)(sum(j in 1..10)(x[i, j]) = 1);
constraint forall(j in 1..10)(sum(i in 1..n)((i mod 7 + 1) * x[i, j]) <= n);
solve minimize sum(i in 1..n, j in 1..10)((i * j mod 13) * x[i, j]);
