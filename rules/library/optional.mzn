% Option types. An optional value is a pair: whether it occurs, and a value that counts only if it does.

function var opt $T: optional(var bool: is_present, var $T: x) :: inline = option_pair(is_present, x);
predicate occurs(var opt $T: x) :: inline = option_flag(x, 1);
predicate absent(var opt $T: x) = not occurs(x);
function var $T: deopt(var opt $T: x) :: inline = option_value(x, 2);
function array[$X] of var $T: deopt(array[$X] of var opt $T: xs) = arrayXd(xs, [deopt(x) | x in xs]);

% A declared optional variable is an integer, and is absent if it is below its `least` value. Spelter calls these itself.
function var opt int: decoded(var int: code, int: least) = optional(code >= least, max(code, least));
function var opt bool: decoded(var int: code) = optional(code >= 0, code = 1);
function array[$X] of var opt int: decoded(array[$X] of var int: codes, int: least) =
    arrayXd(codes, [decoded(code, least) | code in codes]);
function array[$X] of var opt bool: decoded(array[$X] of var int: codes) =
    arrayXd(codes, [decoded(code) | code in codes]);

% `xs[i]` is absent if i is.
function var opt $T: element(var opt int: i, array[int] of var opt $T: xs) = if occurs(i) then xs[deopt(i)] else <> endif;

function var $T: 'default'(var $T: x, var $T: y) :: inline = if is_defined(x) then x else y endif;
function var $T: 'default'(var opt $T: x, var $T: y) :: inline = if occurs(x) then deopt(x) else y endif;
function var opt $T: 'default'(var opt $T: x, var opt $T: y) :: inline = if occurs(x) then x else y endif;
function var $T: or_else(var opt $T: x, var $T: y) = x default y;

% Two absent values are equal. The other comparisons hold if either side is absent.
predicate '='(var opt $T: x, var opt $T: y) = (occurs(x) <-> occurs(y)) /\ x ~= y;
predicate '!='(var opt $T: x, var opt $T: y) = not (x = y);
predicate '='(array[$X] of var opt $T: xs, array[$X] of var opt $T: ys) =
    assert(index_sets_agree(xs, ys), "the arrays on the two sides of a comparison must have the same index sets",
        forall(i in 1..length(xs))(array1d(xs)[i] = array1d(ys)[i]));
predicate '!='(array[$X] of var opt $T: xs, array[$X] of var opt $T: ys) = not (xs = ys);
predicate '~='(var opt $T: x, var opt $T: y) = absent(x) \/ absent(y) \/ deopt(x) = deopt(y);
predicate '~!='(var opt $T: x, var opt $T: y) = absent(x) \/ absent(y) \/ deopt(x) != deopt(y);
predicate '<'(var opt $T: x, var opt $T: y) = absent(x) \/ absent(y) \/ deopt(x) < deopt(y);
predicate '<='(var opt $T: x, var opt $T: y) = absent(x) \/ absent(y) \/ deopt(x) <= deopt(y);
predicate '>'(var opt $T: x, var opt $T: y) :: inline = y < x;
predicate '>='(var opt $T: x, var opt $T: y) :: inline = y <= x;
predicate 'in'(var opt int: x, var set of int: s) = occurs(x) /\ deopt(x) in s;
predicate 'in'(var opt $T: x, array[$X] of var opt $T: xs) = exists(y in xs)(x = y);

% Logic.
function var opt bool: 'not'(var opt bool: x) = optional(occurs(x), not deopt(x));
predicate '/\'(var opt bool: x, var opt bool: y) = forall([x, y]);
predicate '\/'(var opt bool: x, var opt bool: y) = exists([x, y]);
predicate '->'(var opt bool: x, var opt bool: y) :: inline = x <= y;
predicate '<-'(var opt bool: x, var opt bool: y) :: inline = y <= x;
predicate '<->'(var opt bool: x, var opt bool: y) :: inline = x ~= y;
predicate 'xor'(var opt bool: x, var opt bool: y) :: inline = x ~!= y;
predicate forall(array[$X] of var opt bool: xs) = forall(x in xs)(absent(x) \/ deopt(x));
predicate exists(array[$X] of var opt bool: xs) = exists(x in xs)(occurs(x) /\ deopt(x));
function var opt int: bool2int(var opt bool: x) = x;
function var opt float: int2float(var opt int: x) = x;

% Arithmetic passes over an absent operand, but the result of a weak operator is then absent.
function var int: '+'(var opt int: x, var opt int: y) = or_else(x, 0) + or_else(y, 0);
function var float: '+'(var opt float: x, var opt float: y) = or_else(x, 0.0) + or_else(y, 0.0);
function var int: '*'(var opt int: x, var opt int: y) = or_else(x, 1) * or_else(y, 1);
function var float: '*'(var opt float: x, var opt float: y) = or_else(x, 1.0) * or_else(y, 1.0);
function var opt int: '-'(var opt int: x, var opt int: y) = x ~- or_else(y, 0);
function var opt float: '-'(var opt float: x, var opt float: y) = x ~- or_else(y, 0.0);
function var opt int: 'div'(var opt int: x, var opt int: y) = x ~div or_else(y, 1);
function var opt int: 'mod'(var opt int: x, var opt int: y) =
    if occurs(x) /\ occurs(y) then deopt(x) mod deopt(y) else <> endif;
function var opt int: '~+'(var opt int: x, var opt int: y) = optional(occurs(x) /\ occurs(y), deopt(x) + deopt(y));
function var opt float: '~+'(var opt float: x, var opt float: y) = optional(occurs(x) /\ occurs(y), deopt(x) + deopt(y));
function var opt int: '~-'(var opt int: x, var opt int: y) = optional(occurs(x) /\ occurs(y), deopt(x) - deopt(y));
function var opt float: '~-'(var opt float: x, var opt float: y) = optional(occurs(x) /\ occurs(y), deopt(x) - deopt(y));
function var opt int: '~*'(var opt int: x, var opt int: y) = optional(occurs(x) /\ occurs(y), deopt(x) * deopt(y));
function var opt float: '~*'(var opt float: x, var opt float: y) = optional(occurs(x) /\ occurs(y), deopt(x) * deopt(y));
function var opt int: '~div'(var opt int: x, var opt int: y) =
    if occurs(x) /\ occurs(y) then deopt(x) div deopt(y) else <> endif;
function var opt float: '~/'(var opt float: x, var opt float: y) =
    if occurs(x) /\ occurs(y) then deopt(x) / deopt(y) else <> endif;
function var int: sum(array[$X] of var opt int: xs) = sum(x in xs)(x default 0);
function var float: sum(array[$X] of var opt float: xs) = sum(x in xs)(x default 0.0);
function var int: product(array[$X] of var opt int: xs) = product(x in xs)(x default 1);
function var $$E: min(array[$X] of var opt $$E: xs) = min_where([occurs(x) | x in xs], [deopt(x) | x in xs]);
function var $$E: max(array[$X] of var opt $$E: xs) = max_where([occurs(x) | x in xs], [deopt(x) | x in xs]);
function var opt $$E: min_weak(array[$X] of var opt $$E: xs) = if exists(x in xs)(occurs(x)) then min(xs) else <> endif;
function var opt $$E: max_weak(array[$X] of var opt $$E: xs) = if exists(x in xs)(occurs(x)) then max(xs) else <> endif;

% What is known before solving, showing, and search.
function $$E: lb(var opt $$E: x) :: inline = lb(deopt(x));
function $$E: ub(var opt $$E: x) :: inline = ub(deopt(x));
function set of $$E: dom(var opt $$E: x) :: inline = dom(deopt(x));
function string: format(var opt $T: x) :: inline = show(x);
function string: format(array[$X] of var opt $T: xs) :: inline = show(xs);
annotation int_search(array[$X] of var opt int: xs, ann: choice, ann: value, ann: exploration) =
    int_search([if occurs(x) then deopt(x) else lb(x) - 1 endif | x in xs], choice, value, exploration);
annotation int_search(array[$X] of var opt int: xs, ann: choice, ann: value) = int_search(xs, choice, value, complete);

% Global constraints hold of the values and the tasks that occur.
predicate all_different(array[$X] of var opt int: xs) =
    let { any: x = array1d(xs) } in forall(i, j in index_set(x) where i < j)(x[i] ~!= x[j]);
predicate alldifferent(array[$X] of var opt int: xs) :: inline = all_different(xs);
predicate table(array[int] of var opt int: x, array[int, int] of int: rows) =
    exists(i in index_set_1of2(rows), row = array1d(index_set(x), rows[i, ..]))(
        forall(j in index_set(x))(x[j] ~= row[j]));
predicate circuit(array[int] of var opt int: next) =
    forall(i in index_set(next))(next[i] != i) /\ subcircuit(arrayXd(next, [next[i] default i | i in index_set(next)]));

function array[int] of var int: if_present(array[int] of var opt int: start, array[int] of var int: amount) =
    assert(index_set(start) = index_set(amount), "the starts, durations and needs must have one index set",
        arrayXd(amount, [occurs(start[i]) * amount[i] | i in index_set(start)]));
predicate cumulative(array[int] of var opt int: start, array[int] of var int: duration, array[int] of var int: need,
        var int: capacity) =
    cumulative(deopt(start), duration, if_present(start, need), capacity);
predicate disjunctive(array[int] of var opt int: start, array[int] of var int: duration) =
    cumulative(start, duration, arrayXd(start, [1 | s in start]), 1);
predicate disjunctive_strict(array[int] of var opt int: start, array[int] of var int: duration) =
    forall(d in duration)(d >= 0) /\ forall(i, j in index_set(start) where i < j)(
        start[i] ~+ duration[i] <= start[j] \/ start[j] ~+ duration[j] <= start[i]);

% The whole lasts from the first start of a part to the last end. With no part it is absent, and takes no time.
predicate span(var opt int: whole, var int: length, array[int] of var opt int: start, array[int] of var int: duration) =
    whole = min_weak(start)
    /\ length = (max_weak(i in index_set(start))(start[i] ~+ duration[i]) ~- whole) default 0;
% It has one part, if it occurs.
predicate alternative(var opt int: whole, var int: length, array[int] of var opt int: start,
        array[int] of var int: duration) =
    occurs(whole) = sum(s in start)(occurs(s)) /\ (absent(whole) -> length = 0)
    /\ forall(i in index_set(start))(occurs(start[i]) -> deopt(whole) = deopt(start[i]) /\ length = duration[i]);
