% expect: optimal 5
% also: --solver mip
enum Shift = {Day, Night};
array[1..3] of opt int: wish :: output = [2, <>, 3];
array[1..3] of var opt 1..3: slot;
var opt Shift: shift;
var opt bool: is_late;
constraint all_different(slot) /\ forall(i in 1..3)(slot[i] ~= wish[i]);
constraint absent(slot[2]) /\ shift = Night /\ is_late = false;
constraint let { var opt 1..2: spare } in spare = slot[1];
var int: total :: output = sum(slot);
solve maximize total;
