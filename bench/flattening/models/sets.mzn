% Neighbouring sets share little.
int: n;
array[1..n] of var set of 1..6: s;
constraint forall(i in 1..n)(card(s[i]) = 3);
constraint forall(i in 2..n)(card(s[i - 1] intersect s[i]) <= 1);
solve satisfy;
