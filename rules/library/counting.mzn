% How often values occur.

function var int: count(array[$X] of var bool: conditions) :: inline = sum(conditions);
function var int: count(array[$X] of var $T: x, var $T: value) = sum(y in x)(y = value);

% The name relates c to the count: `count_leq` says that c is at most the count.
predicate count_eq(array[int] of var int: x, var int: value, var int: c) :: global = c = count(x, value);
predicate count_neq(array[int] of var int: x, var int: value, var int: c) :: global = c != count(x, value);
predicate count_leq(array[int] of var int: x, var int: value, var int: c) :: global = c <= count(x, value);
predicate count_geq(array[int] of var int: x, var int: value, var int: c) :: global = c >= count(x, value);
predicate count_lt(array[$X] of var int: x, var int: value, var int: c) :: inline = count_leq(x, value, c + 1);
predicate count_gt(array[$X] of var int: x, var int: value, var int: c) :: inline = count_geq(x, value, c - 1);
predicate count(array[$X] of var int: x, var int: value, var int: c) :: inline = count_eq(x, value, c);
predicate count_eq(array[$X] of var int: x, var int: value, var int: c) :: inline = count_eq(array1d(x), value, c);
predicate count_neq(array[$X] of var int: x, var int: value, var int: c) :: inline = count_neq(array1d(x), value, c);
predicate count_leq(array[$X] of var int: x, var int: value, var int: c) :: inline = count_leq(array1d(x), value, c);
predicate count_geq(array[$X] of var int: x, var int: value, var int: c) :: inline = count_geq(array1d(x), value, c);
function var int: count_eq(array[$X] of var int: x, var int: value) :: inline = count(x, value);

predicate at_least(int: n, array[$X] of var int: x, int: value) :: inline = count_leq(x, value, n);
predicate at_most(int: n, array[$X] of var int: x, int: value) :: inline = count_geq(x, value, n);
predicate exactly(int: n, array[$X] of var int: x, int: value) :: inline = count_eq(x, value, n);
predicate at_least(int: n, array[$X] of var set of int: x, set of int: value) :: inline = count(x, value) >= n;
predicate at_most(int: n, array[$X] of var set of int: x, set of int: value) :: inline = count(x, value) <= n;
predicate exactly(int: n, array[$X] of var set of int: x, set of int: value) :: inline = count(x, value) = n;
predicate atleast(int: n, array[$X] of var int: x, int: value) :: inline = at_least(n, x, value);
predicate atmost(int: n, array[$X] of var int: x, int: value) :: inline = at_most(n, x, value);

function var int: among(array[$X] of var int: x, set of int: values) = sum(y in x)(y in values);
predicate among(var int: n, array[int] of var int: x, set of int: values) :: global = n = among(x, values);
predicate among(var int: n, array[$X] of var int: x, set of int: values) :: inline = among(n, array1d(x), values);

predicate member(array[int] of var int: x, var int: value) :: global = value in x;
predicate member(array[int] of var bool: x, var bool: value) :: inline = value in x;
predicate member(array[int] of var float: x, var float: value) :: inline = value in x;
predicate member(array[int] of var set of int: x, var set of int: value) :: inline = value in x;
predicate member(var set of int: s, var int: value) :: inline = value in s;

% Each value of `cover` occurs as often as its count says. A closed one allows no other values.
function array[$Y] of var int: global_cardinality(array[$X] of var int: x, array[$Y] of int: cover) =
    arrayXd(cover, [count(x, value) | value in cover]);
predicate global_cardinality(array[int] of var int: x, array[int] of int: cover,
        array[int] of var int: counts) :: global =
    assert(index_set(cover) = index_set(counts), "global_cardinality: the values and counts must have one index set",
        forall(i in index_set(cover))(counts[i] = count(x, cover[i])));
predicate global_cardinality(array[int] of var int: x, array[int] of int: cover, array[int] of int: low,
        array[int] of int: high) :: global =
    assert(index_set(cover) = index_set(low) /\ index_set(cover) = index_set(high),
        "global_cardinality: the values and their bounds must have one index set",
        forall(i in index_set(cover))(between(count(x, cover[i]), low[i], high[i])));
predicate global_cardinality(array[$X] of var int: x, array[$Y] of int: cover, array[$Y] of var int: counts) :: inline =
    global_cardinality(array1d(x), array1d(cover), array1d(counts));
predicate global_cardinality(array[$X] of var int: x, array[$Y] of int: cover, array[$Y] of int: low,
        array[$Y] of int: high) :: inline =
    global_cardinality(array1d(x), array1d(cover), array1d(low), array1d(high));
predicate global_cardinality_low_up(array[$X] of var int: x, array[$Y] of int: cover, array[$Y] of int: low,
        array[$Y] of int: high) :: inline =
    global_cardinality(x, cover, low, high);

predicate covered(array[$X] of var int: x, array[$Y] of int: cover) =
    let { set of int: values = array2set(cover) } in forall(y in x)(y in values);
function array[$Y] of var int: global_cardinality_closed(array[$X] of var int: x, array[$Y] of int: cover) =
    let { constraint covered(x, cover) } in global_cardinality(x, cover);
predicate global_cardinality_closed(array[$X] of var int: x, array[$Y] of int: cover, array[$Y] of var int: counts) =
    covered(x, cover) /\ global_cardinality(x, cover, counts);
predicate global_cardinality_closed(array[$X] of var int: x, array[$Y] of int: cover, array[$Y] of int: low,
        array[$Y] of int: high) =
    covered(x, cover) /\ global_cardinality(x, cover, low, high);
predicate global_cardinality_low_up_closed(array[$X] of var int: x, array[$Y] of int: cover, array[$Y] of int: low,
        array[$Y] of int: high) :: inline =
    global_cardinality_closed(x, cover, low, high);

% Like `global_cardinality`, with variables as the values.
function array[$Y] of var int: distribute(array[$Y] of var int: values, array[$X] of var int: x) =
    arrayXd(values, [count(x, value) | value in values]);
predicate distribute(array[$Y] of var int: counts, array[$Y] of var int: values, array[$X] of var int: x) =
    counts = distribute(values, x);

% Every `width` consecutive elements have a sum between `low` and `high`.
predicate sliding_sum(int: low, int: high, int: width, array[int] of var int: x) :: global =
    forall(first in index_set(x) where first + width - 1 in index_set(x))(
        between(sum(i in first..first + width - 1)(x[i]), low, high));
predicate sequence(array[int] of var int: x, int: low, int: high, int: width) :: inline =
    sliding_sum(low, high, width, x);
