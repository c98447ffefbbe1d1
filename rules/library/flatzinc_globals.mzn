% The global constraints that MiniZinc leaves whole for Spelter. FlatZinc's arrays have one dimension, counted from 1.

predicate fzn_all_different_int(array[int] of var int: x) :: inline = all_different(x);

predicate fzn_cumulative(array[int] of var int: start, array[int] of var int: duration, array[int] of var int: need,
        var int: capacity) :: inline =
    cumulative(start, duration, need, capacity);

predicate fzn_disjunctive(array[int] of var int: start, array[int] of var int: duration) :: inline =
    disjunctive(start, duration);

predicate fzn_disjunctive_strict(array[int] of var int: start, array[int] of var int: duration) :: inline =
    disjunctive_strict(start, duration);

predicate fzn_diffn(array[int] of var int: x, array[int] of var int: y, array[int] of var int: width,
        array[int] of var int: height) :: inline =
    diffn(x, y, width, height);

predicate spelter_table(array[int] of var int: x, array[int] of int: rows) =
    table(x, array2d(1..length(rows) div length(x), 1..length(x), rows));

predicate spelter_regular(array[int] of var int: x, int: Q, int: S, array[int] of int: next, int: start,
        set of int: accepting) =
    regular(x, Q, S, array2d(1..Q, 1..S, next), start, accepting);

predicate spelter_circuit(array[int] of var int: next, int: first) =
    circuit(array1d(first..first + length(next) - 1, next));
