% The solver library that `spelter minizinc install` writes. Each section is one file.
% A predicate with no body stays whole in the FlatZinc, where rules/library/flatzinc_globals.mzn defines it.

%% redefinitions.mzn
% Spelter takes all of FlatZinc's built-ins as they are.

%% redefinitions-2.0.mzn
predicate bool_clause_reif(array[int] of var bool: holds, array[int] of var bool: fails, var bool: b);
predicate array_int_maximum(var int: m, array[int] of var int: x);
predicate array_int_minimum(var int: m, array[int] of var int: x);
predicate array_float_maximum(var float: m, array[int] of var float: x);
predicate array_float_minimum(var float: m, array[int] of var float: x);

%% fzn_all_different_int.mzn
predicate fzn_all_different_int(array[int] of var int: x);

%% fzn_table_int.mzn
predicate spelter_table(array[int] of var int: x, array[int] of int: t);
predicate fzn_table_int(array[int] of var int: x, array[int, int] of int: t) =
    if length(x) = 0 then true else spelter_table(x, array1d(t)) endif;

%% fzn_regular.mzn
predicate spelter_regular(array[int] of var int: x, int: Q, int: S, array[int] of int: d, int: q0, set of int: F);
predicate fzn_regular(array[int] of var int: x, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F) =
    spelter_regular(x, Q, S, array1d(d), q0, F);

%% fzn_cumulative.mzn
predicate fzn_cumulative(array[int] of var int: s, array[int] of var int: d, array[int] of var int: r, var int: b);

%% fzn_disjunctive.mzn
predicate fzn_disjunctive(array[int] of var int: s, array[int] of var int: d);

%% fzn_disjunctive_strict.mzn
predicate fzn_disjunctive_strict(array[int] of var int: s, array[int] of var int: d);

%% fzn_diffn.mzn
predicate fzn_diffn(array[int] of var int: x, array[int] of var int: y,
    array[int] of var int: dx, array[int] of var int: dy);

%% fzn_circuit.mzn
% FlatZinc counts every array from 1, so the first index goes with it.
predicate spelter_circuit(array[int] of var int: x, int: first);
predicate fzn_circuit(array[int] of var int: x) =
    if length(x) = 0 then true else spelter_circuit(x, min(index_set(x))) endif;
