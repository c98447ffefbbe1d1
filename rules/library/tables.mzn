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
predicate regular(array[int] of var int: x, string: expression) =
    assert(false, "`regular` with a regular expression is not supported: give its automaton");

% Likewise, and the costs of its transitions add up to `total`.
predicate cost_regular(array[int] of var int: x, int: Q, int: S, array[int, int] of int: next, int: start,
        set of int: accepting, array[int, int] of int: cost, var int: total) =
    let { array[int] of var int: state = states(x, next, start); array[int] of var int: symbol = array1d(x) } in
    regular(x, Q, S, next, start, accepting) /\ total = sum(k in 1..length(x))(cost[state[k], symbol[k]]);

% The states that a non-deterministic automaton can be in after x[first] to x[last], if it starts in one of `now`.
function array[int] of var bool: possible_states(array[int] of var int: x, int: first, int: last,
        array[int, int] of set of int: next, array[int] of var bool: now) =
    if first > last then now
    elseif first = last then
        [exists(q in index_set(now))(now[q] /\ x[first] in {a | a in index_set_2of2(next) where r in next[q, a]})
        | r in index_set(now)]
    else
        let { int: middle = (first + last) div 2 } in
        possible_states(x, middle + 1, last, next, possible_states(x, first, middle, next, now))
    endif;

% Some run of a non-deterministic automaton accepts x.
predicate regular_nfa(array[int] of var int: x, int: Q, set of int: S, array[int, int] of set of int: next,
        int: start, set of int: accepting) =
    let { any: final = possible_states(array1d(x), 1, length(x), array2d(1..Q, S, next), [q = start | q in 1..Q]) } in
    exists(q in accepting)(final[q]);
predicate regular_nfa(array[int] of var int: x, int: Q, int: S, array[int, int] of set of int: next, int: start,
        set of int: accepting) :: inline =
    regular_nfa(x, Q, 1..S, next, start, accepting);

% Whether x can take each edge of a decision diagram, as far as the levels up to `depth` go.
function array[int] of var bool: edges_taken(array[int] of var int: x, int: depth, array[int] of int: level,
        array[int] of int: from, array[int] of set of int: label, array[int] of set of int: into) =
    if depth = 0 then [false | e in from] else
        let { any: early = edges_taken(x, depth - 1, level, from, label, into) } in
        [if level[from[e]] != depth then early[e]
        else x[depth] in label[e] /\ (from[e] = 1 \/ exists(d in into[from[e]])(early[d])) endif | e in index_set(from)]
    endif;

% x labels a way from node 1 to node 0 of a decision diagram with N nodes and E edges. The edges' costs add up.
predicate mdd(array[int] of var int: x, int: N, array[int] of int: level, int: E, array[int] of int: from,
        array[int] of set of int: label, array[int] of int: to) =
    let { any: taken = edges_taken(array1d(x), length(x), level, from, label, edges_at(to, 1..N)) } in
    exists(e in 1..E where to[e] = 0)(taken[e]);
predicate mdd_nondet(array[int] of var int: x, int: N, array[int] of int: level, int: E, array[int] of int: from,
        array[int] of set of int: label, array[int] of int: to) :: inline =
    mdd(x, N, level, E, from, label, to);
predicate cost_mdd(array[int] of var int: x, int: N, array[int] of int: level, int: E, array[int] of int: from,
        array[int] of set of int: label, array[int] of int: cost, array[int] of int: to, var int: total) =
    mdd(x, N, level, E, from, label, to)
    /\ total = scalar_product(cost, edges_taken(array1d(x), length(x), level, from, label, edges_at(to, 1..N)));

% An array with one element replaced; with several at once; with several in turn.
function array[$$A] of var int: write(array[$$A] of var int: before, var int: i, var int: value) =
    let { constraint i in index_set(before) } in
    arrayXd(before, [if j = i then value else before[j] endif | j in index_set(before)]);
function array[$$A] of var int: writes(array[$$A] of var int: before, array[int] of var int: places,
        array[int] of var int: values) =
    let {
        any: after = writes_seq(before, places, values);
        constraint forall(k in index_set(places))(after[places[k]] = values[k]);
    } in after;
function array[$$A] of var int: writes_seq(array[$$A] of var int: before, array[int] of var int: places,
        array[int] of var int: values) =
    if length(places) = 0 then before else
        let { any: p = array1d(places); any: v = array1d(values) } in
        writes_seq(write(before, p[1], v[1]), array1d(p[2..length(p)]), array1d(v[2..length(p)]))
    endif;
predicate write(array[int] of var int: before, var int: i, var int: value, array[int] of var int: after) =
    after = write(before, i, value);
predicate writes(array[int] of var int: before, array[int] of var int: places, array[int] of var int: values,
        array[int] of var int: after) =
    after = writes(before, places, values);
predicate writes_seq(array[int] of var int: before, array[int] of var int: places, array[int] of var int: values,
        array[int] of var int: after) =
    after = writes_seq(before, places, values);

% (x, y) lies on one of the segments from (x0[k], y0[k]) to (x1[k], y1[k]).
predicate piecewise_linear(var float: x, var float: y, array[int] of float: x0, array[int] of float: x1,
        array[int] of float: y0, array[int] of float: y1) =
    exists(k in index_set(x0))(piecewise_linear(x, y, [x0[k], x1[k]], [y0[k], y1[k]]));
function var float: piecewise_linear(var float: x, array[int] of float: x0, array[int] of float: x1,
        array[int] of float: y0, array[int] of float: y1) =
    let { var min(y0 ++ y1)..max(y0 ++ y1): y; constraint piecewise_linear(x, y, x0, x1, y0, y1) } in y;

% (x, y) lies on the line through the given points, whose first coordinates ascend.
predicate piecewise_linear(var float: x, var float: y, array[int] of float: xs, array[int] of float: ys) =
    exists(k in index_set(xs) where k + 1 in index_set(xs))(
        between(x, xs[k], xs[k + 1]) /\ between(y, min(ys[k], ys[k + 1]), max(ys[k], ys[k + 1]))
        /\ (xs[k + 1] - xs[k]) * (y - ys[k]) = (ys[k + 1] - ys[k]) * (x - xs[k]));
function var float: piecewise_linear(var float: x, array[int] of float: xs, array[int] of float: ys) =
    let { var min(ys)..max(ys): y; constraint piecewise_linear(x, y, xs, ys) } in y;
