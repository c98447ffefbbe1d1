% expect: infeasible
int: n = 0;
var 1..n: x;
var 1..n: y;
array[1..5] of int: a = [1, 2, 3, 4, 5];
constraint a[x + y + 1] = 2;
solve satisfy;
