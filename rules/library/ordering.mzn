% Order among variables, and among arrays of them.

predicate ascending(array[int] of var $T: x) = forall(i in index_set(x) where i + 1 in index_set(x))(x[i] <= x[i + 1]);
predicate strictly_ascending(array[int] of var $T: x) =
    forall(i in index_set(x) where i + 1 in index_set(x))(x[i] < x[i + 1]);

predicate increasing(array[int] of var int: x) :: global = ascending(x);
predicate increasing(array[$X] of var int: x) :: inline = increasing(array1d(x));
predicate increasing(array[$X] of var float: x) :: inline = ascending(array1d(x));
predicate increasing(array[$X] of var set of int: x) :: inline = ascending(array1d(x));
predicate strictly_increasing(array[$X] of var $T: x) :: inline = strictly_ascending(array1d(x));
predicate decreasing(array[$X] of var $T: x) :: inline = increasing(reverse(array1d(x)));
predicate strictly_decreasing(array[$X] of var $T: x) :: inline = strictly_increasing(reverse(array1d(x)));

predicate minimum(var $T: least, array[$X] of var $T: x) :: inline = least = min(x);
predicate maximum(var $T: most, array[$X] of var $T: x) :: inline = most = max(x);
predicate minimum_arg(array[int] of var $T: x, var int: i) :: inline = i = arg_min(x);
predicate maximum_arg(array[int] of var $T: x, var int: i) :: inline = i = arg_max(x);

% x comes before y at positions `first` to `last`; or they agree there, and `tie` holds.
% Halving the positions keeps the recursion shallow.
predicate precedes(array[int] of var $T: x, array[int] of var $T: y, int: first, int: last, var bool: tie) =
    if first > last then tie
    elseif first = last then x[first] <= y[first] /\ (x[first] < y[first] \/ tie)
    else
        let { int: middle = (first + last) div 2 } in
        precedes(x, y, first, middle, precedes(x, y, middle + 1, last, tie))
    endif;
predicate precedes(array[int] of var $T: x, array[int] of var $T: y, bool: or_equals) =
    precedes(array1d(x), array1d(y), 1, min(length(x), length(y)), length(x) < length(y) + or_equals);

predicate lex_less(array[int] of var int: x, array[int] of var int: y) :: global = precedes(x, y, false);
predicate lex_less(array[int] of var float: x, array[int] of var float: y) :: inline = precedes(x, y, false);
predicate lex_less(array[int] of var set of int: x, array[int] of var set of int: y) :: inline = precedes(x, y, false);
predicate lex_lesseq(array[int] of var int: x, array[int] of var int: y) :: global = precedes(x, y, true);
predicate lex_lesseq(array[int] of var float: x, array[int] of var float: y) :: inline = precedes(x, y, true);
predicate lex_lesseq(array[int] of var set of int: x, array[int] of var set of int: y) :: inline = precedes(x, y, true);
predicate lex_greater(array[int] of var $T: x, array[int] of var $T: y) :: inline = lex_less(y, x);
predicate lex_greatereq(array[int] of var $T: x, array[int] of var $T: y) :: inline = lex_lesseq(y, x);

% The columns of a matrix are in lexicographic order.
predicate lex_chain_less(array[int, int] of var $T: x) =
    forall(j in index_set_2of2(x) where j + 1 in index_set_2of2(x))(lex_less(x[.., j], x[.., j + 1]));
predicate lex_chain_lesseq(array[int, int] of var $T: x) =
    forall(j in index_set_2of2(x) where j + 1 in index_set_2of2(x))(lex_lesseq(x[.., j], x[.., j + 1]));
predicate lex_chain_greater(array[int, int] of var $T: x) =
    forall(j in index_set_2of2(x) where j + 1 in index_set_2of2(x))(lex_greater(x[.., j], x[.., j + 1]));
predicate lex_chain_greatereq(array[int, int] of var $T: x) =
    forall(j in index_set_2of2(x) where j + 1 in index_set_2of2(x))(lex_greatereq(x[.., j], x[.., j + 1]));
predicate lex_chain(array[int, int] of var $T: x) :: inline = lex_chain_lesseq(x);

% Of a 0/1 matrix, whose rows each hold exactly one 1 if `kind` is 1, and at most one if it is 2.
predicate lex_chain_lesseq_orbitope(array[int, int] of var int: x, int: kind) =
    lex_chain_lesseq(x) /\ orbitope_rows(x, kind);
predicate lex_chain_greatereq_orbitope(array[int, int] of var int: x, int: kind) =
    lex_chain_greatereq(x) /\ orbitope_rows(x, kind);
predicate orbitope_rows(array[int, int] of var int: x, int: kind) =
    forall(i in index_set_1of2(x) where kind > 0)(sum(x[i, ..]) in 2 - kind..1);

% So are its rows.
predicate lex2(array[int, int] of var int: x) =
    lex_chain_lesseq(x)
    /\ forall(i in index_set_1of2(x) where i + 1 in index_set_1of2(x))(lex_lesseq(x[i, ..], x[i + 1, ..]));
predicate lex2_strict(array[int, int] of var int: x) =
    lex_chain_less(x)
    /\ forall(i in index_set_1of2(x) where i + 1 in index_set_1of2(x))(lex_less(x[i, ..], x[i + 1, ..]));
predicate strict_lex2(array[int, int] of var int: x) :: inline = lex2_strict(x);

% If t occurs in x, then s occurs earlier.
predicate value_precede(int: s, int: t, array[int] of var int: x) :: global =
    forall(j in index_set(x))(x[j] = t -> exists(i in min(index_set(x))..j - 1)(x[i] = s));
% If a set holds t without s, then an earlier one holds s without t.
predicate value_precede(int: s, int: t, array[int] of var set of int: x) =
    value_precede(1, -1, [bool2int(s in y) - bool2int(t in y) | y in x]);

predicate value_precede_chain(array[int] of int: values, array[int] of var int: x) :: global =
    forall(k in index_set(values) where k + 1 in index_set(values))(value_precede(values[k], values[k + 1], x));
predicate value_precede_chain(array[int] of int: values, array[int] of var set of int: x) =
    forall(k in index_set(values) where k + 1 in index_set(values))(value_precede(values[k], values[k + 1], x));

% The positive values first occur in the order 1, 2, 3, ...
predicate seq_precede_chain(array[int] of var int: x) =
    if length(x) = 0 then true else value_precede_chain([v | v in 1..ub_array(x)], x) endif;
predicate seq_precede_chain(array[int] of var set of int: x) =
    value_precede_chain([v | v in 1..max(ub_array(x) union {0})], x);

% y holds the elements of x in ascending order.
predicate sort(array[int] of var int: x, array[int] of var int: y) :: global =
    assert(length(x) = length(y), "sort: the two arrays must have one length",
        ascending(y) /\ forall(value in x)(count(x, value) = count(y, value)));
function array[int] of $T: sort(array[$X] of $T: x) :: inline = sort_by(array1d(x), array1d(x));
function array[int] of var $$E: sort(array[int] of var $$E: x) :: promise_total =
    let { array[1..length(x)] of var dom_array(x): y; constraint sort(x, y) } in y;

% p lists the indices of x by ascending value, and equal values by ascending index.
predicate arg_sort(array[int] of var int: x, array[int] of var int: p) :: global = sorts(x, p);
predicate arg_sort(array[int] of var float: x, array[int] of var int: p) :: inline = sorts(x, p);
predicate sorts(array[int] of var $T: x, array[int] of var int: p) =
    assert(length(x) = length(p), "arg_sort: the two arrays must have one length",
        forall(i in p)(i in index_set(x)) /\ all_different(p)
        /\ forall(k in index_set(p) where k + 1 in index_set(p))(
            x[p[k]] <= x[p[k + 1]] /\ (x[p[k]] < x[p[k + 1]] \/ p[k] < p[k + 1])));
function array[int] of $$A: arg_sort(array[$$A] of $T: x) = sort_by([i | i in index_set(x)], array1d(x));
function array[int] of var $$A: arg_sort(array[$$A] of var $T: x) :: promise_total =
    let { array[1..length(x)] of var index_set(x): p; constraint arg_sort(x, p) } in p;
