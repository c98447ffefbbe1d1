% Scheduling, packing and flows.

% At no time do the running tasks need more than the capacity. The load can only rise when a task starts.
predicate cumulative(array[int] of var int: start, array[int] of var int: duration, array[int] of var int: need,
        var int: capacity) :: global =
    assert(index_set(start) = index_set(duration) /\ index_set(start) = index_set(need),
        "cumulative: the starts, durations and needs must have one index set",
        let { set of int: loading = {i | i in index_set(start) where ub(duration[i]) > 0 /\ ub(need[i]) > 0} } in
        forall(i in index_set(start))(duration[i] >= 0 /\ need[i] >= 0 /\ capacity >= 0)
        /\ forall(j in loading)(
            capacity >= need[j] * (duration[j] > 0) + sum(i in loading where i != j)(
                need[i] * (start[i] <= start[j] /\ start[j] < start[i] + duration[i]))));

% No two tasks overlap. One that takes no time may stand anywhere, but in the strict form not within another.
predicate disjunctive(array[int] of var int: start, array[int] of var int: duration) :: global =
    assert(index_set(start) = index_set(duration), "disjunctive: the starts and durations must have one index set",
        forall(d in duration)(d >= 0) /\ forall(i, j in index_set(start) where i < j)(
            duration[i] = 0 \/ duration[j] = 0 \/ apart(start[i], duration[i], start[j], duration[j])));
predicate disjunctive_strict(array[int] of var int: start, array[int] of var int: duration) :: global =
    assert(index_set(start) = index_set(duration), "disjunctive: the starts and durations must have one index set",
        forall(d in duration)(d >= 0) /\ forall(i, j in index_set(start) where i < j)(
            apart(start[i], duration[i], start[j], duration[j])));
predicate apart(var int: a, var int: length_a, var int: b, var int: length_b) = a + length_a <= b \/ b + length_b <= a;

% No two rectangles overlap. In the non-strict form, one with no area may stand anywhere.
predicate diffn(array[int] of var int: x, array[int] of var int: y, array[int] of var int: width,
        array[int] of var int: height) :: global =
    assert(forall(s in [index_set(y), index_set(width), index_set(height)])(s = index_set(x)),
        "diffn: the positions and sizes must have one index set",
        forall(i, j in index_set(x) where i < j)(
            apart(x[i], width[i], x[j], width[j]) \/ apart(y[i], height[i], y[j], height[j])));
predicate diffn_nonstrict(array[int] of var int: x, array[int] of var int: y, array[int] of var int: width,
        array[int] of var int: height) :: global =
    assert(forall(s in [index_set(y), index_set(width), index_set(height)])(s = index_set(x)),
        "diffn: the positions and sizes must have one index set",
        forall(i, j in index_set(x) where i < j)(
            exists(k in {i, j})(width[k] = 0 \/ height[k] = 0)
            \/ apart(x[i], width[i], x[j], width[j]) \/ apart(y[i], height[i], y[j], height[j])));

% Likewise for boxes: each has a row, with a column for each dimension.
predicate diffn_k(array[int, int] of var int: corner, array[int, int] of var int: size) =
    forall(i, j in index_set_1of2(corner) where i < j)(
        exists(d in index_set_2of2(corner))(apart(corner[i, d], size[i, d], corner[j, d], size[j, d])));
predicate diffn_nonstrict_k(array[int, int] of var int: corner, array[int, int] of var int: size) =
    forall(i, j in index_set_1of2(corner) where i < j)(
        exists(d in index_set_2of2(corner))(
            size[i, d] = 0 \/ size[j, d] = 0 \/ apart(corner[i, d], size[i, d], corner[j, d], size[j, d])));

% Object i stands at x[i, ..] in the shape kind[i], which is a set of boxes in k dimensions. No two objects overlap.
predicate geost(int: k, array[int, int] of int: size, array[int, int] of int: offset, array[int] of set of int: shape,
        array[int, int] of var int: x, array[int] of var int: kind) =
    forall(s in kind)(s in index_set(shape)) /\ forall(i, j in index_set(kind) where i < j,
            s in dom(kind[i]) intersect index_set(shape), t in dom(kind[j]) intersect index_set(shape),
            a in shape[s], b in shape[t])(
        kind[i] != s \/ kind[j] != t
        \/ exists(d in 1..k)(apart(x[i, d] + offset[a, d], size[a, d], x[j, d] + offset[b, d], size[b, d])));
% They lie between the corners `low` and `high`.
predicate geost_bb(int: k, array[int, int] of int: size, array[int, int] of int: offset,
        array[int] of set of int: shape, array[int, int] of var int: x, array[int] of var int: kind,
        array[int] of var int: low, array[int] of var int: high) =
    geost(k, size, offset, shape, x, kind)
    /\ forall(i in index_set(kind), s in dom(kind[i]) intersect index_set(shape), a in shape[s], d in 1..k)(
        kind[i] = s -> between(x[i, d] + offset[a, d], low[d], high[d] - size[a, d]));
% And they touch each side of that box.
predicate geost_smallest_bb(int: k, array[int, int] of int: size, array[int, int] of int: offset,
        array[int] of set of int: shape, array[int, int] of var int: x, array[int] of var int: kind,
        array[int] of var int: low, array[int] of var int: high) =
    geost_bb(k, size, offset, shape, x, kind, low, high) /\ forall(d in 1..k, side in 0..1)(
        exists(i in index_set(kind), s in index_set(shape), a in shape[s])(
            kind[i] = s /\ x[i, d] + offset[a, d] + side * size[a, d] = [low[d], high[d]][side + 1]));
predicate geost_nonoverlap_k(array[int] of var int: x, array[int] of int: size_x, array[int] of var int: y,
        array[int] of int: size_y) =
    exists(d in index_set(x))(apart(x[d], size_x[d], y[d], size_y[d]));

% The weight of the items that go into bin b.
function var int: load_of(int: b, array[int] of var int: bin, array[int] of int: weight) =
    assert(index_set(bin) = index_set(weight), "bin_packing: the bins and weights of the items must have one index set",
        sum(i in index_set(bin))(weight[i] * (bin[i] = b)));

predicate bin_packing(int: capacity, array[int] of var int: bin, array[int] of int: weight) :: global =
    forall(b in dom_array(bin))(load_of(b, bin, weight) <= capacity);
predicate bin_packing_capa(array[int] of int: capacity, array[int] of var int: bin,
        array[int] of int: weight) :: global =
    forall(b in bin)(b in index_set(capacity))
    /\ forall(b in index_set(capacity))(load_of(b, bin, weight) <= capacity[b]);
predicate bin_packing_load(array[int] of var int: load, array[int] of var int: bin,
        array[int] of int: weight) :: global =
    forall(b in bin)(b in index_set(load)) /\ sum(load) = sum(weight)
    /\ forall(b in index_set(load))(load[b] = load_of(b, bin, weight));
function array[$$E] of var int: bin_packing_load(array[int] of var $$E: bin, array[int] of int: weight) =
    array1d(dom_bounds_array(bin), [load_of(b, bin, weight) | b in dom_bounds_array(bin)]);

% x says how many of each item are packed, with total weight W and total profit P.
predicate knapsack(array[int] of int: weight, array[int] of int: profit, array[int] of var int: x, var int: W,
        var int: P) :: global =
    assert(index_set(weight) = index_set(x) /\ index_set(profit) = index_set(x),
        "knapsack: the weights, profits and amounts must have one index set",
        forall(amount in x)(amount >= 0) /\ W = scalar_product(weight, x) /\ P = scalar_product(profit, x));

% Arc a goes from node arc[a, 1] to node arc[a, 2]. At each node, the flow out less the flow in is its balance.
predicate network_flow(array[int, int] of int: arc, array[int] of int: balance, array[int] of var int: flow) :: global =
    assert(index_set_1of2(arc) = index_set(flow), "network_flow: the arcs and flows must have one index set",
        forall(node in index_set(balance))(
            sum(a in index_set(flow) where arc[a, 1] = node)(flow[a])
            - sum(a in index_set(flow) where arc[a, 2] = node)(flow[a]) = balance[node]));
predicate network_flow_cost(array[int, int] of int: arc, array[int] of int: balance, array[int] of int: weight,
        array[int] of var int: flow, var int: cost) =
    assert(index_set(weight) = index_set(flow), "network_flow_cost: the weights and flows must have one index set",
        network_flow(arc, balance, flow) /\ cost = scalar_product(weight, flow));
