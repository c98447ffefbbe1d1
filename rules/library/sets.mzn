% Functions and global constraints on sets.

predicate '!='(var set of int: a, var set of int: b) = not (a = b);
predicate '>'(var set of int: a, var set of int: b) :: inline = b < a;
predicate '>='(var set of int: a, var set of int: b) :: inline = b <= a;
predicate 'superset'(set of $T: a, set of $T: b) :: inline = b subset a;
predicate 'superset'(var set of int: a, var set of int: b) :: inline = b subset a;
predicate 'in'(var float: x, set of float: range) :: inline = min(range) <= x /\ x <= max(range);

function var $$E: min(var set of $$E: s) = min(e in s)(e);
function var $$E: max(var set of $$E: s) = max(e in s)(e);
function var set of $$E: '..'(var $$E: low, var $$E: high) = {e | e in low..high};
function var set of $$E: array2set(array[$X] of var $$E: xs) = set_where([true | x in xs], array1d(xs));

% The first and the last member of each run of consecutive members.
function array[int] of int: set_to_ranges(set of int: s) =
    [e | e in s, step in [-1, 1] where not (e + step in s)];

% The total weight of a set's members.
function var int: sum_set(var set of $T: s, array[$T] of int: weight) =
    sum(e in index_set(weight))(weight[e] * bool2int(e in s));
function var float: sum_set(var set of $T: s, array[$T] of float: weight) =
    sum(e in index_set(weight))(weight[e] * bool2int(e in s));
predicate sum_set(array[int] of int: members, array[int] of int: weight, var set of int: s, var int: total) =
    total = sum(i in index_set(members))(weight[i] * bool2int(members[i] in s));

predicate disjoint(var set of int: a, var set of int: b) :: inline = all_disjoint([a, b]);

predicate all_disjoint(array[int] of var set of int: sets) :: global =
    forall(e in ub_array(sets))(sum(s in sets)(e in s) <= 1);
predicate all_disjoint(array[$X] of var set of int: sets) :: inline = all_disjoint(array1d(sets));

predicate partition_set(array[int] of var set of int: sets, set of int: universe) :: global =
    forall(s in sets)(s subset universe) /\ forall(e in universe)(sum(s in sets)(e in s) = 1);
predicate partition_set(array[$X] of var set of int: sets, set of int: universe) :: inline =
    partition_set(array1d(sets), universe);

% Any two sets share at most one member.
predicate at_most1(array[$X] of var set of int: sets) =
    let { any: s = array1d(sets) } in forall(i, j in index_set(s) where i < j)(card(s[i] intersect s[j]) <= 1);
predicate atmost1(array[$X] of var set of int: sets) :: inline = at_most1(sets);

predicate link_set_to_booleans(var set of int: s, array[int] of var bool: is_member) =
    s subset index_set(is_member) /\ forall(e in index_set(is_member))(is_member[e] <-> e in s);

% j is in f[i] exactly when i is in g[j].
predicate inverse_set(array[int] of var set of int: f, array[int] of var set of int: g) =
    forall(s in f)(s subset index_set(g)) /\ forall(s in g)(s subset index_set(f))
    /\ forall(i in index_set(f), j in index_set(g))(j in f[i] <-> i in g[j]);

% x[i] is j exactly when i is in sets[j].
predicate int_set_channel(array[int] of var int: x, array[int] of var set of int: sets) =
    forall(j in x)(j in index_set(sets)) /\ forall(s in sets)(s subset index_set(x))
    /\ forall(i in index_set(x), j in index_set(sets))(x[i] = j <-> i in sets[j]);

% The indices at which x takes one of the values.
function var set of $$A: roots(array[$$A] of var int: x, var set of int: values) =
    {i | i in index_set(x) where x[i] in values};
predicate roots(array[int] of var int: x, var set of int: indices, var set of int: values) =
    indices subset index_set(x) /\ forall(i in index_set(x))(i in indices <-> x[i] in values);

% The values that x takes at the indices.
function var set of $$E: range(array[int] of var $$E: x, var set of int: indices) =
    let { constraint indices subset index_set(x) } in {x[i] | i in index_set(x) where i in indices};
predicate range(array[int] of var int: x, var set of int: indices, var set of int: values) =
    indices subset index_set(x) /\ values subset dom_array(x)
    /\ forall(v in dom_array(x))(v in values <-> exists(i in index_set(x))(i in indices /\ x[i] = v));

% The total weight of the set that a variable picks.
predicate sum_pred(var int: i, array[int] of set of int: sets, array[int] of int: weight, var int: total) =
    total = arrayXd(sets, [sum(e in s)(weight[e]) | s in sets])[i];
