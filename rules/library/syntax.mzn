% What some forms of the syntax stand for. Spelter calls these functions itself.

% `x in low..high`, where an end is a variable.
predicate between(var int: x, var int: low, var int: high) :: inline = low <= x /\ x <= high;
predicate between(var float: x, var float: low, var float: high) :: inline = low <= x /\ x <= high;

% `min(i in S where c)(x)`, where variables decide the condition. It is undefined if no condition holds.
function var $$E: min_where(array[int] of var bool: c, array[int] of var $$E: x) =
    let { constraint exists(c); $$E: top = ub_array(x) } in min(i in index_set(x))(if c[i] then x[i] else top endif);
function var float: min_where(array[int] of var bool: c, array[int] of var float: x) =
    let { constraint exists(c); float: top = ub_array(x) } in min(i in index_set(x))(if c[i] then x[i] else top endif);
function var $$E: max_where(array[int] of var bool: c, array[int] of var $$E: x) =
    let { constraint exists(c); $$E: low = lb_array(x) } in max(i in index_set(x))(if c[i] then x[i] else low endif);
function var float: max_where(array[int] of var bool: c, array[int] of var float: x) =
    let { constraint exists(c); float: low = lb_array(x) } in max(i in index_set(x))(if c[i] then x[i] else low endif);

% `{x | i in S where c}`, where variables decide the members.
function var set of $$E: set_where(array[int] of var bool: c, array[int] of var $$E: x) :: promise_total =
    let {
        set of $$E: candidates = dom_array(x);
        var set of candidates: s;
        constraint forall(e in candidates)(e in s <-> exists(i in index_set(x))(c[i] /\ x[i] = e));
    } in s;

% `[first: a, b, c]`
function array[$$A] of any $T: array_from($$A: first, array[int] of any $T: xs) =
    array1d(first..first + length(xs) - 1, xs);

% `[i: x, ...]`, `[(i, j): x, ...]` and `[(i, j, k): x, ...]`. Every index must be given once.
function array[$$A] of any $T: indexed_array(array[int] of $$A: is, array[int] of any $T: xs) =
    assert(fill([card(hull(is))], card(array2set(is)), length(xs)), "the indices of this array repeat or leave gaps",
        array1d(hull(is), sort_by(xs, is)));
function array[$$A, $$B] of any $T: indexed_array(array[int] of $$A: is, array[int] of $$B: js,
        array[int] of any $T: xs) =
    let { any: keys = [(is[n], js[n]) | n in index_set(xs)] } in
    assert(fill([card(hull(is)), card(hull(js))], card(array2set(keys)), length(xs)),
        "the indices of this array repeat or leave gaps", array2d(hull(is), hull(js), sort_by(xs, keys)));
function array[$$A, $$B, $$C] of any $T: indexed_array(
        array[int] of $$A: is, array[int] of $$B: js, array[int] of $$C: ks, array[int] of any $T: xs) =
    let { any: keys = [(is[n], js[n], ks[n]) | n in index_set(xs)] } in
    assert(fill([card(hull(is)), card(hull(js)), card(hull(ks))], card(array2set(keys)), length(xs)),
        "the indices of this array repeat or leave gaps", array3d(hull(is), hull(js), hull(ks), sort_by(xs, keys)));
function set of $$E: hull(array[int] of $$E: xs) = if length(xs) = 0 then {} else min(xs)..max(xs) endif;
test fill(array[int] of int: sizes, int: distinct, int: given) = product(sizes) = given /\ distinct = given;

% `F(x)` and `F^-1(y)` for a constructor `F(arguments)` of an enum, with `offset` members before it.
function set of $$E: contiguous(set of $$E: arguments) =
    assert(card(arguments) = 0 \/ arguments = min(arguments)..max(arguments),
        "the set that a constructor takes must have no gaps", arguments);
function var int: into_enum(var int: x, set of int: arguments, int: offset) =
    let { constraint x in arguments } in x - min(arguments) + 1 + offset;
function var set of int: into_enum(var set of int: s, set of int: arguments, int: offset) =
    {into_enum(x, arguments, offset) | x in s};
function set of int: into_enum(set of int: s, set of int: arguments, int: offset) =
    {into_enum(x, arguments, offset) | x in s};
function var int: out_of_enum(var int: y, set of int: arguments, int: offset) =
    let { constraint y in offset + 1..offset + card(arguments) } in y - offset - 1 + min(arguments);
function var set of int: out_of_enum(var set of int: s, set of int: arguments, int: offset) =
    {out_of_enum(y, arguments, offset) | y in s};
function set of int: out_of_enum(set of int: s, set of int: arguments, int: offset) =
    {out_of_enum(y, arguments, offset) | y in s};

% A line of FlatZinc's output.
function string: show_assignment(string: name, $T: x) = concat([name, " = ", show(x), ";\n"]);
function string: show_assignment(string: name, array[int] of $T: xs, array[int] of set of int: index_sets) =
    concat([name, " = array\(length(index_sets))d("]
        ++ [if card(s) = 0 then "{}, " else "\(min(s))..\(max(s)), " endif | s in index_sets] ++ [show(xs), ");\n"]);
