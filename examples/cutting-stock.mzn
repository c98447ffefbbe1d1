% Cut the ordered widths from as few rolls as possible.
% Each roll is a knapsack, and all rolls are alike.
include "colgen.mzn";

int: roll;
array[int] of int: width;
array[int] of int: demand;
set of int: Order = index_set(width);

% Enough rolls even if each held only one width.
int: most = sum(o in Order)(demand[o] div (roll div width[o]) + 1);
set of int: Roll :: colgen_symmetric = 1..most;

array[Roll] of var 0..1: used :: colgen_var;
array[Roll, Order] of var 0..max(demand): cut :: colgen_var;

constraint forall(o in Order)(sum(r in Roll)(cut[r, o]) >= demand[o]);

constraint forall(r in Roll)(
    (sum(o in Order)(width[o] * cut[r, o]) <= roll * used[r]) :: colgen_subproblem_constraint(r, "knapsack"));

solve :: colgen_solver("lp") minimize sum(used);

output ["\(sum(used)) rolls of \(roll):\n"]
    ++ ["  " ++ join(" + ", [show(width[o]) | o in Order, piece in 1..fix(cut[r, o])]) ++ "\n"
        | r in Roll where fix(used[r]) = 1];
