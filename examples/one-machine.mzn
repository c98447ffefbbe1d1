% Jobs share one machine. The weighted sum of their finishing times is to be least.
include "disjunctive.mzn";

int: jobs = 5;
set of int: Job = 1..jobs;

array[Job] of int: duration = [3, 2, 4, 1, 3];
array[Job] of int: release = [0, 2, 0, 5, 1];
array[Job] of int: weight = [2, 3, 1, 4, 3];

array[Job] of var 0..sum(duration): start;

constraint forall(j in Job)(start[j] >= release[j]);
constraint disjunctive(start, duration);

solve :: solver("mip") minimize sum(j in Job)(weight[j] * (start[j] + duration[j]));
