% Spelter's annotations for column generation.
%
% Spelter always knows them. A model includes this file so that it also runs in MiniZinc, whose solvers ignore them.

% On a variable: it takes part in column generation.
annotation colgen_var;

% On a constraint: it belongs to the block `key`, which `solver` prices.
annotation colgen_subproblem_constraint($T: key, string: solver_name);
annotation colgen_subproblem_constraint(array[$X] of $T: key, string: solver_name);

% On a type or an index set: the blocks along this dimension are alike.
annotation colgen_symmetric;

% On the solve item: use column generation, with this solver for the master problem.
annotation colgen_solver(string: name);

% On the solve item: at each node whose number is a multiple of `every`, solve the restricted master as a MIP.
annotation colgen_ph(int: every, int: seconds);
annotation colgen_ph(int: every, float: seconds);
annotation colgen_ph(string: solver_name, int: every, int: seconds);
annotation colgen_ph(string: solver_name, int: every, float: seconds);

% On the solve item: this solver tightens the bounds of the variables at each node.
annotation colgen_propagate(string: solver_name);

% On the solve item: find identical blocks in the unrolled model, and merge them.
annotation colgen_merge;

% On the solve item: give the whole model to this solver.
annotation solver(string: name);

% On the solve item: branch on the original variables.
annotation lp_bb(array[$X] of var $T: variables, ann: choice, ann: rule);
annotation lp_bb(array[$X] of var $T: variables, string: choice, string: rule);

% On the solve item: branch in a way that keeps identical blocks merged.
annotation bp(array[$X] of var $T: variables, ann: choice, ann: rule);
annotation bp(array[$X] of var $T: variables, string: choice, string: rule);

% The choices and rules of `lp_bb` and `bp`. To Spelter each means the same as its name in quotes.
annotation most_frac;
annotation most_frac_master;
annotation std_split;
annotation special_split;
annotation generic_split;
annotation condition_split;

% Conditions that the search may branch on. It constrains nothing.
predicate colgen_branch_on(array[$X] of var bool: conditions) = true;

% What decomposition writes into a design model: the two copies of a variable, and how they are tied to it.
annotation colgen_master_var;
annotation colgen_subproblem_var;

predicate colgen_link(array[int] of var int: originals, var int: master, var int: subproblem) =
    master = sum(originals);
predicate colgen_link(array[int] of var float: originals, var float: master, var float: subproblem) =
    master = sum(originals);
predicate colgen_link(array[int] of var bool: originals, var bool: master, var bool: subproblem) =
    bool2int(master) = sum(originals);
predicate colgen_link(array[int] of var bool: originals, var int: master, var bool: subproblem) =
    master = sum(originals);
predicate colgen_link(array[int] of var set of int: originals, var set of int: master, var set of int: subproblem) =
    master = array_union(originals);
