% Constraints that are given by their allowed values: arrays, tables and automata.

predicate element(var int: i, array[int] of var $T: xs, var $T: x) :: inline = x = xs[i];

% x is one of the rows.
predicate table(array[int] of var int: x, array[int, int] of int: rows) :: global =
    assert(length(rows) = 0 \/ card(index_set_2of2(rows)) = length(x), "table: a row must be as long as the variables",
        exists(i in index_set_1of2(rows), row = array1d(index_set(x), rows[i, ..]))(
            forall(j in index_set(x))(x[j] = row[j])));
predicate table(array[int, int] of var int: xs, array[int, int] of int: rows) =
    forall(i in index_set_1of2(xs))(table(xs[i, ..], rows));

% The states of an automaton after each of the symbols x[first] to x[last]. It is undefined once the automaton fails.
% Halving the symbols keeps the recursion shallow.
function array[int] of var int: states(array[int] of var int: x, int: first, int: last,
        array[int, int] of int: next, var int: start) =
    if first > last then []
    elseif first = last then [next[start, x[first]]]
    else
        let {
            int: middle = (first + last) div 2;
            array[int] of var int: early = states(x, first, middle, next, start);
        } in
        early ++ states(x, middle + 1, last, next, early[length(early)])
    endif;
function array[int] of var int: states(array[int] of var int: x, array[int, int] of int: next, int: start) =
    [start] ++ states(array1d(x), 1, length(x), next, start);

% The automaton with states 1..Q and symbols 1..S accepts x. State 0 fails.
predicate regular(array[int] of var int: x, int: Q, int: S, array[int, int] of int: next, int: start,
        set of int: accepting) :: global =
    assert(index_set_1of2(next) = 1..Q /\ index_set_2of2(next) = 1..S,
        "regular: the transitions must have a row for each state and a column for each symbol, counted from 1",
        states(x, next, start)[length(x) + 1] in accepting intersect 1..Q);
predicate regular(array[int] of var int: x, int: Q, set of int: S, array[int, int] of int: next, int: start,
        set of int: accepting) =
    regular([symbol - min(S) + 1 | symbol in x], Q, card(S), array2d(1..Q, 1..card(S), next), start, accepting);
predicate regular(array[int] of var int: x, array[int, int] of int: next, int: start, set of int: accepting) =
    regular(x, card(index_set_1of2(next)), index_set_2of2(next), next, start, accepting);

% Likewise, and the costs of its transitions add up to `total`.
predicate cost_regular(array[int] of var int: x, int: Q, int: S, array[int, int] of int: next, int: start,
        set of int: accepting, array[int, int] of int: cost, var int: total) =
    let { array[int] of var int: state = states(x, next, start); array[int] of var int: symbol = array1d(x) } in
    regular(x, Q, S, next, start, accepting) /\ total = sum(k in 1..length(x))(cost[state[k], symbol[k]]);

% Some run of a non-deterministic automaton accepts x.
predicate regular_nfa(array[int] of var int: x, int: Q, set of int: S, array[int, int] of set of int: next,
        int: start, set of int: accepting) =
    let { array[0..length(x)] of var 1..Q: state; array[int] of var int: symbol = array1d(x) } in
    state[0] = start /\ state[length(x)] in accepting
    /\ forall(k in 1..length(x))(state[k] in next[state[k - 1], symbol[k]]);
predicate regular_nfa(array[int] of var int: x, int: Q, int: S, array[int, int] of set of int: next, int: start,
        set of int: accepting) :: inline =
    regular_nfa(x, Q, 1..S, next, start, accepting);

% `after` is `before` with one element replaced.
predicate write(array[int] of var int: before, var int: i, var int: value, array[int] of var int: after) =
    i in index_set(before) /\ forall(j in index_set(before))(after[j] = if j = i then value else before[j] endif);

% (x, y) lies on the line through the given points, whose first coordinates ascend.
predicate piecewise_linear(var float: x, var float: y, array[int] of float: xs, array[int] of float: ys) =
    exists(k in index_set(xs) where k + 1 in index_set(xs))(
        between(x, xs[k], xs[k + 1]) /\ between(y, min(ys[k], ys[k + 1]), max(ys[k], ys[k + 1]))
        /\ (xs[k + 1] - xs[k]) * (y - ys[k]) = (ys[k + 1] - ys[k]) * (x - xs[k]));
function var float: piecewise_linear(var float: x, array[int] of float: xs, array[int] of float: ys) =
    let { var min(ys)..max(ys): y; constraint piecewise_linear(x, y, xs, ys) } in y;
