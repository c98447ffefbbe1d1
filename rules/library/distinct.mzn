% Variables that differ, or agree.

predicate all_different(array[int] of var int: x) :: global =
    forall(i in index_set(x), j in i + 1..max(index_set(x)))(x[i] != x[j]);
predicate all_different(array[int] of var set of int: x) = forall(i, j in index_set(x) where i < j)(x[i] != x[j]);
predicate all_different(array[$X] of var int: x) :: inline = all_different(array1d(x));
predicate all_different(array[$X] of var set of int: x) :: inline = all_different(array1d(x));
predicate alldifferent(array[$X] of var $T: x) :: inline = all_different(x);

% Only the given values may repeat.
predicate all_different_except(array[int] of var int: x, set of int: free) :: global =
    forall(i in index_set(x), j in i + 1..max(index_set(x)))(x[i] != x[j] \/ x[i] in free);
predicate all_different_except(array[$X] of var int: x, set of int: free) :: inline =
    all_different_except(array1d(x), free);
predicate alldifferent_except(array[$X] of var int: x, set of int: free) :: inline = all_different_except(x, free);
predicate all_different_except_0(array[$X] of var int: x) :: inline = all_different_except(x, {0});
predicate alldifferent_except_0(array[$X] of var int: x) :: inline = all_different_except(x, {0});

% The indices form pairs, or stand alone: x[i] is j exactly when x[j] is i.
predicate symmetric_all_different(array[int] of var int: x) :: inline = inverse(x, x);

predicate all_equal(array[int] of var int: x) :: global = equal_neighbours(x);
predicate all_equal(array[$X] of var int: x) :: inline = all_equal(array1d(x));
predicate all_equal(array[$X] of var float: x) :: inline = equal_neighbours(array1d(x));
predicate all_equal(array[$X] of var set of int: x) :: inline = equal_neighbours(array1d(x));
predicate equal_neighbours(array[int] of var $T: x) =
    forall(i in index_set(x) where i + 1 in index_set(x))(x[i] = x[i + 1]);

% The number of distinct values. Over wide domains it is cheaper to count first occurrences.
function var int: nvalue(array[$X] of var int: xs) =
    let { array[int] of var int: x = array1d(xs); int: n = length(x) } in
    if forall(y in x)(if has_bounds(y) then ub(y) - lb(y) <= 10 * n else false endif)
    then sum(v in dom_array(x))(exists(y in x)(y = v))
    else sum(i in 1..n)(forall(j in 1..i - 1)(x[j] != x[i])) endif;
predicate nvalue(var int: n, array[int] of var int: x) :: global = n = nvalue(x);
predicate nvalue(var int: n, array[$X] of var int: x) :: inline = nvalue(n, array1d(x));
