% Variable indices, products, quotients and conditionals.
int: n;
array[1..n] of var 1..5: pick;
array[1..n + 4] of var 0..20: x;
constraint forall(i in 1..n)(x[i..i + 4][i + pick[i] - 1] * pick[i] >= if x[i] > 3 then x[i + 1] div 3 else 2 endif);
solve minimize sum(i in 1..n)(abs(x[i] - x[i + 1]));
