% Functions on arrays.

function array[$$A] of any $T: reverse(array[$$A] of any $T: xs) =
    let { any: x = array1d(xs) } in arrayXd(xs, [x[length(x) + 1 - i] | i in index_set(x)]);
function array[$$B] of any $T: row(array[$$A, $$B] of any $T: xs, $$A: i) :: inline = xs[i, ..];
function array[$$A] of any $T: col(array[$$A, $$B] of any $T: xs, $$B: j) :: inline = xs[.., j];
function var $T: element(var int: i, array[int] of var $T: xs) :: inline = xs[i];
function var $T: element(var int: i, var int: j, array[int, int] of var $T: xs) :: inline = xs[i, j];

test has_index(int: i, array[int] of any $T: xs) :: inline = i in index_set(xs);
predicate has_element(var $T: x, array[$X] of var $T: xs) :: inline = x in xs;
predicate 'in'(var $T: x, array[$X] of var $T: xs) = exists(y in xs)(x = y);

test index_sets_agree(array[$A] of any $T: xs, array[$B] of any $U: ys) = length(xs) = length(ys);
test index_sets_agree(array[int] of any $T: xs, array[int] of any $U: ys) = index_set(xs) = index_set(ys);
test index_sets_agree(array[int, int] of any $T: xs, array[int, int] of any $U: ys) =
    index_set_1of2(xs) = index_set_1of2(ys) /\ index_set_2of2(xs) = index_set_2of2(ys);
test index_sets_agree(array[int, int, int] of any $T: xs, array[int, int, int] of any $U: ys) =
    index_set_1of3(xs) = index_set_1of3(ys) /\ index_set_2of3(xs) = index_set_2of3(ys)
    /\ index_set_3of3(xs) = index_set_3of3(ys);

% The first index at which the least or the greatest element stands.
function $$A: arg_min(array[$$A] of $T: xs) = min(least = min(xs), i in index_set(xs) where xs[i] = least)(i);
function $$A: arg_max(array[$$A] of $T: xs) = min(most = max(xs), i in index_set(xs) where xs[i] = most)(i);
function var $$A: arg_min(array[$$A] of var $T: xs) =
    first_index([x = least | least = min(xs), x in xs], index_set(xs));
function var $$A: arg_max(array[$$A] of var $T: xs) = first_index([x = most | most = max(xs), x in xs], index_set(xs));

% The member of `indices` at the position of the first condition that holds, or else the last member.
function var int: first_index(array[int] of var bool: conditions, set of int: indices) =
    min(k in index_set(conditions))(max(indices) - (length(conditions) - k) * bool2int(conditions[k]));

function var $T: if_then_else(array[int] of var bool: conditions, array[int] of var $T: values) =
    array1d(values)[first_index(array1d(conditions), 1..length(conditions))];
