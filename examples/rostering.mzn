% Staff the day and night shifts at least cost. Each person's roster obeys a working-time automaton.
% One block for each person, priced by the finite-domain solver; all people are alike.
include "colgen.mzn";
include "regular.mzn";

int: people;
int: days;
int: most_shifts;
int: hiring_cost;
set of int: Person :: colgen_symmetric = 1..people;
set of int: Day = 1..days;
set of int: Shift = 1..2;  % day, night
int: off = 3;
array[Shift, Day] of int: need;
array[Shift] of int: wage;

% Work two or three days in a row, then rest. No day shift follows a night, and two days off follow the last night.
array[1..8, 1..3] of int: next =
    [| 2, 5, 1    % rested
     | 3, 6, 0    % first shift, by day
     | 4, 7, 1    % second shift, by day
     | 0, 0, 1    % third shift, by day
     | 0, 6, 0    % first shift, by night
     | 0, 7, 8    % second shift, by night
     | 0, 0, 8    % third shift, by night
     | 0, 0, 1 |];  % first day off after a night

array[Person] of var 0..1: hired :: colgen_var;
array[Person, Shift, Day] of var 0..1: works :: colgen_var;
array[Person, Day] of var 1..off: roster :: colgen_var;

constraint forall(s in Shift, d in Day)(sum(p in Person)(works[p, s, d]) >= need[s, d]);

constraint forall(p in Person)(
    (regular([roster[p, d] | d in Day], 8, 3, next, 1, 1..8)
        /\ forall(s in Shift, d in Day)(works[p, s, d] = bool2int(roster[p, d] = s))
        /\ sum(s in Shift, d in Day)(works[p, s, d]) <= most_shifts * hired[p])
        :: colgen_subproblem_constraint(p, "fd"));

solve :: colgen_solver("lp")
    minimize hiring_cost * sum(hired) + sum(p in Person, s in Shift, d in Day)(wage[s] * works[p, s, d]);
