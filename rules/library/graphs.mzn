% Parts of a fixed graph. Edge e joins from[e] to to[e]; `ns` picks nodes, and `es` edges.
% A name that starts with `d` follows the edges' direction. A leading N and E count the nodes and the edges.

predicate subgraph(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
        array[int] of var bool: es) =
    assert(index_set(from) = index_set(es) /\ index_set(to) = index_set(es),
        "the edges of a graph and their ends must have one index set",
        forall(e in index_set(es))(es[e] -> ns[from[e]] /\ ns[to[e]]));

% The nodes at the end of a way of at most `steps` picked edges from one of `starts`.
function array[int] of var bool: spread(array[int] of var bool: starts, int: steps, array[int] of int: from,
        array[int] of set of int: into, array[int] of var bool: es) =
    if steps <= 0 then starts else
        let {
            any: next = arrayXd(starts,
                [starts[n] \/ exists(e in into[n])(es[e] /\ starts[from[e]]) | n in index_set(starts)]);
        } in
        if is_fixed(next = starts) /\ fix(next = starts) then next else spread(next, steps - 1, from, into, es) endif
    endif;
function array[int] of set of int: edges_at(array[int] of int: ends, set of int: nodes) =
    array1d(nodes, [{e | e in index_set(ends) where ends[e] = n} | n in nodes]);

% Picked edges lead to each picked node from one of the `sources`.
predicate reached_from(array[int] of int: from, array[int] of int: to, array[int] of var bool: sources,
        array[int] of var bool: ns, array[int] of var bool: es) :: global =
    let { any: reached = spread(sources, length(ns) - 1, from, edges_at(to, index_set(ns)), es) } in
    forall(n in index_set(ns))(ns[n] -> reached[n]);

predicate dreachable(array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
        array[int] of var bool: es) =
    subgraph(from, to, ns, es) /\ ns[root]
    /\ reached_from(from, to, arrayXd(ns, [root = n | n in index_set(ns)]), ns, es);
predicate reachable(array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
        array[int] of var bool: es) =
    dreachable(from ++ to, to ++ from, root, ns, es ++ es);

% Some node reaches all the others.
predicate dconnected(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
        array[int] of var bool: es) =
    exists(root in index_set(ns))(dreachable(from, to, root, ns, es));
predicate connected(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
        array[int] of var bool: es) =
    reachable(from, to, first_index(array1d(ns), index_set(ns)), ns, es);

predicate dtree(array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
        array[int] of var bool: es) =
    dreachable(from, to, root, ns, es) /\ forall(into = edges_at(to, index_set(ns)), n in index_set(ns))(
        sum(e in into[n])(es[e]) + (root = n) = ns[n]);
predicate tree(array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
        array[int] of var bool: es) =
    reachable(from, to, root, ns, es) /\ sum(es) = sum(ns) - 1;

% A path from s to t is a tree from both ends.
predicate dpath(array[int] of int: from, array[int] of int: to, var int: s, var int: t, array[int] of var bool: ns,
        array[int] of var bool: es) =
    dtree(from, to, s, ns, es) /\ ns[t] /\ forall(out = edges_at(from, index_set(ns)), n in index_set(ns))(
        sum(e in out[n])(es[e]) + (t = n) = ns[n]);
predicate path(array[int] of int: from, array[int] of int: to, var int: s, var int: t, array[int] of var bool: ns,
        array[int] of var bool: es) =
    let { any: both = es ++ es; any: at = edges_at(from ++ to, index_set(ns)) } in
    reachable(from, to, s, ns, es) /\ ns[t]
    /\ forall(n in index_set(ns))(sum(e in at[n])(both[e]) + (s = n) + (t = n) = 2 * ns[n]);

% The nodes at the end of a way of exactly `steps` picked edges from one of `starts`.
function array[int] of var bool: moved(array[int] of var bool: starts, int: steps, array[int] of int: from,
        array[int] of set of int: into, array[int] of var bool: es) =
    if steps <= 0 \/ (is_fixed(exists(starts)) /\ not fix(exists(starts))) then starts else
        moved(arrayXd(starts, [exists(e in into[n])(es[e] /\ starts[from[e]]) | n in index_set(starts)]),
            steps - 1, from, into, es)
    endif;

% With no cycle, no way has as many edges as there are nodes.
predicate acyclic(array[int] of int: from, array[int] of int: to, set of int: nodes,
        array[int] of var bool: es) :: global =
    not exists(moved(array1d(nodes, [true | n in nodes]), card(nodes), from, edges_at(to, nodes), es));
predicate dag(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es) =
    subgraph(from, to, ns, es) /\ acyclic(from, to, index_set(ns), es);

% The picked edges weigh K.
predicate bounded_dpath(array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: s, var int: t,
        array[int] of var bool: ns, array[int] of var bool: es, var int: K) =
    dpath(from, to, s, t, ns, es) /\ K = scalar_product(w, es);
predicate bounded_path(array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: s, var int: t,
        array[int] of var bool: ns, array[int] of var bool: es, var int: K) =
    path(from, to, s, t, ns, es) /\ K = scalar_product(w, es);
predicate dsteiner(int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: root,
        array[int] of var bool: ns, array[int] of var bool: es, var int: K) =
    dtree(N, E, from, to, root, ns, es) /\ K = scalar_product(w, es);
predicate steiner(int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w,
        array[int] of var bool: ns, array[int] of var bool: es, var int: K) =
    tree(N, E, from, to, first_index(ns, 1..N), ns, es) /\ K = scalar_product(w, es);
predicate d_weighted_spanning_tree(int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w,
        var int: root, array[int] of var bool: es, var int: K) =
    dsteiner(N, E, from, to, w, root, [true | n in 1..N], es, K);
predicate weighted_spanning_tree(int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w,
        array[int] of var bool: es, var int: K) =
    steiner(N, E, from, to, w, [true | n in 1..N], es, K);

test has_size(int: N, int: E, array[int] of var bool: ns, array[int] of var bool: es) =
    assert(index_set(ns) = 1..N /\ index_set(es) = 1..E, "the nodes of this graph must be 1..N, and its edges 1..E");
predicate subgraph(int: N, int: E, array[int] of int: from, array[int] of int: to,
        array[int] of var bool: ns, array[int] of var bool: es) =
    has_size(N, E, ns, es) /\ subgraph(from, to, ns, es);
predicate dreachable(int: N, int: E, array[int] of int: from, array[int] of int: to,
        var int: root, array[int] of var bool: ns, array[int] of var bool: es) =
    has_size(N, E, ns, es) /\ dreachable(from, to, root, ns, es);
predicate reachable(int: N, int: E, array[int] of int: from, array[int] of int: to,
        var int: root, array[int] of var bool: ns, array[int] of var bool: es) =
    has_size(N, E, ns, es) /\ reachable(from, to, root, ns, es);
predicate dtree(int: N, int: E, array[int] of int: from, array[int] of int: to,
        var int: root, array[int] of var bool: ns, array[int] of var bool: es) =
    has_size(N, E, ns, es) /\ dtree(from, to, root, ns, es);
predicate tree(int: N, int: E, array[int] of int: from, array[int] of int: to,
        var int: root, array[int] of var bool: ns, array[int] of var bool: es) =
    has_size(N, E, ns, es) /\ tree(from, to, root, ns, es);
predicate dpath(int: N, int: E, array[int] of int: from, array[int] of int: to,
        var int: s, var int: t, array[int] of var bool: ns, array[int] of var bool: es) =
    has_size(N, E, ns, es) /\ dpath(from, to, s, t, ns, es);
predicate path(int: N, int: E, array[int] of int: from, array[int] of int: to,
        var int: s, var int: t, array[int] of var bool: ns, array[int] of var bool: es) =
    has_size(N, E, ns, es) /\ path(from, to, s, t, ns, es);
predicate bounded_dpath(int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w,
        var int: s, var int: t, array[int] of var bool: ns, array[int] of var bool: es, var int: K) =
    has_size(N, E, ns, es) /\ bounded_dpath(from, to, w, s, t, ns, es, K);
predicate bounded_path(int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w,
        var int: s, var int: t, array[int] of var bool: ns, array[int] of var bool: es, var int: K) =
    has_size(N, E, ns, es) /\ bounded_path(from, to, w, s, t, ns, es, K);
