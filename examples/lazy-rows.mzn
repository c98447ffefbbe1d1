% Give each job to one agent, within the agents' capacities, at least cost. Jobs that clash may not go to agents that
% share a room. There are many such rows and few ever bind, so they stay out of the master until they are violated.
include "colgen.mzn";

int: agents = 8;
int: jobs = 40;
bool: lazy;
set of int: Agent = 1..agents;
set of int: Job = 1..jobs;

function int: scatter(int: a, int: b, int: salt) = (a * a * 37 + b * b * 101 + a * b * salt + 17 * b) mod 97;
function int: weight(int: a, int: j) = 5 + scatter(a, j, 53) mod 20;
function int: cost(int: a, int: j) = 10 + scatter(a, j, 29) mod 40;
test clash(int: i, int: j) = scatter(i, j, 71) mod 12 = 0;

array[Agent, Job] of var 0..1: does :: colgen_var;

constraint forall(j in Job)(sum(a in Agent)(does[a, j]) = 1);

predicate apart() = forall(a in 1..agents - 1, i, j in Job where i != j /\ clash(i, j))(does[a, i] + does[a + 1, j] <= 1);
constraint if lazy then apart() :: MIP_lazy else apart() endif;

constraint forall(a in Agent)(
    (sum(j in Job)(weight(a, j) * does[a, j]) <= 12 * jobs div agents) :: colgen_subproblem_constraint(a, "knapsack"));

solve :: colgen_solver("lp")
    minimize sum(a in Agent, j in Job)(cost(a, j) * does[a, j]);
