% Guests sit in a ring, and share cabins with their neighbours. A ring of odd length makes the relaxation fractional.
int: guests = 7;
set of int: Guest = 1..guests;
set of int: Cabin :: colgen_symmetric = 1..guests;

array[Cabin] of var 0..1: open :: colgen_var;
array[Cabin, Guest] of var 0..1: sleeps :: colgen_var;

constraint forall(g in Guest)(sum(c in Cabin)(sleeps[c, g]) = 1);

constraint forall(c in Cabin)(
    (sum(g in Guest)(sleeps[c, g]) <= 2 * open[c]
        /\ forall(g, h in Guest where g + 1 < h /\ h - g < guests - 1)(sleeps[c, g] + sleeps[c, h] <= 1))
        :: colgen_subproblem_constraint(c, "listing"));

solve :: colgen_solver("lp") :: bp([open, sleeps], "most_frac_master", "rarest_split")
    minimize 7 * sum(open) + sum(c in Cabin)(sleeps[c, 1]) / 3;
