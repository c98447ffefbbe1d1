% Each task keeps clear of the next five.
int: n;
array[1..n] of var 0..10 * n: start;
constraint forall(i in 1..n, j in i + 1..min(i + 5, n))(
    start[i] + i mod 5 + 1 <= start[j] \/ start[j] + j mod 5 + 1 <= start[i]);
solve minimize max(start);
