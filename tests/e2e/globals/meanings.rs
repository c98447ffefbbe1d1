//! What each global constraint means, said apart from the model library.

use std::collections::BTreeSet;

use super::{Global, on};

fn count(values: &[i64], wanted: i64) -> i64 {
    values.iter().filter(|&&value| value == wanted).count() as i64
}

fn different(values: &[i64]) -> usize {
    values.iter().collect::<BTreeSet<_>>().len()
}

fn repeats_only(values: &[i64], free: &[i64]) -> bool {
    values.iter().all(|value| free.contains(value) || count(values, *value) == 1)
}

fn sorted(values: &[i64]) -> Vec<i64> {
    let mut sorted = values.to_vec();
    sorted.sort_unstable();
    sorted
}

/// The position of the first `wanted`, from 1, or else a position past all others.
fn first(values: &[i64], wanted: i64) -> i64 {
    values.iter().position(|&value| value == wanted).map_or(99, |position| position as i64 + 1)
}

fn precedes(values: &[i64], early: i64, late: i64) -> bool {
    first(values, early) <= first(values, late)
}

fn at(values: &[i64], index: i64) -> Option<i64> {
    values.get(usize::try_from(index - 1).ok()?).copied()
}

fn are_inverse(f: &[i64], g: &[i64]) -> bool {
    [(f, g), (g, f)].iter().all(|(f, g)| (1..).zip(*f).all(|(i, &j)| at(g, j) == Some(i)))
}

/// Whether the nodes that are not their own successors form one cycle.
fn is_one_cycle(next: &[i64]) -> bool {
    let moved: Vec<i64> = (1..).zip(next).filter(|(i, j)| i != *j).map(|(i, _)| i).collect();
    let way: Vec<i64> = std::iter::successors(moved.first().copied(), |&i| at(next, i)).take(next.len()).collect();
    sorted(next) == (1..=next.len() as i64).collect::<Vec<_>>() && different(&way) == moved.len()
}

fn is_circuit(next: &[i64]) -> bool {
    is_one_cycle(next) && (1..).zip(next).all(|(i, &j)| i != j)
}

/// Whether tasks, each a start, a duration and a need, fit at every time.
fn fit(tasks: &[(i64, i64, i64)], capacity: i64) -> bool {
    let load = |time| tasks.iter().filter(|task| (task.0..task.0 + task.1).contains(&time)).map(|t| t.2).sum::<i64>();
    (-9..9).all(|time| load(time) <= capacity)
}

fn apart(a: i64, length_a: i64, b: i64, length_b: i64) -> bool {
    a + length_a <= b || b + length_b <= a
}

fn load(bins: &[i64], weights: &[i64], bin: i64) -> i64 {
    bins.iter().zip(weights).filter(|item| *item.0 == bin).map(|item| item.1).sum()
}

fn has(set: i64, member: i64) -> bool {
    (1..=2).contains(&member) && set & member != 0
}

/// Words over 1 and 2 with no two 2s in a row, that end in 1.
fn is_accepted(word: &[i64]) -> bool {
    word.iter().all(|symbol| (1..=2).contains(symbol)) && !word.windows(2).any(|w| w == [2, 2]) && word.ends_with(&[1])
}

pub fn distinct() -> Vec<Global> {
    vec![
        on(3, 0, 2, "all_different(v)", |v| different(v) == 3),
        on(3, 0, 0, "alldifferent(v)", |v| different(v) == 3).among(&[-500, 1, 900]),
        on(2, 0, 3, "all_different([v[1] + 1, 2 * v[2], 2])", |v| different(&[v[0] + 1, 2 * v[1], 2]) == 3),
        on(3, 0, 2, "alldifferent_except_0(v)", |v| repeats_only(v, &[0])),
        on(3, 0, 2, "all_different_except(v, {0, 2})", |v| repeats_only(v, &[0, 2])),
        on(3, 1, 3, "symmetric_all_different(v)", |v| are_inverse(v, v)),
        on(3, 0, 2, "all_equal(v)", |v| different(v) == 1),
        on(3, 0, 2, "nvalue(v[3], v[1..2])", |v| different(&v[..2]) as i64 == v[2]),
        on(3, 0, 0, "nvalue(v) = 2", |v| different(v) == 2).among(&[-500, 1, 900]),
    ]
}

pub fn counting() -> Vec<Global> {
    vec![
        on(3, 0, 2, "count(v[1..2], v[3]) = 1", |v| count(&v[..2], v[2]) == 1),
        on(3, 0, 2, "count_eq(v, 1, v[3])", |v| v[2] == count(v, 1)),
        on(3, 0, 2, "count_neq(v, 1, v[3])", |v| v[2] != count(v, 1)),
        on(3, 0, 2, "count_leq(v, 1, v[3])", |v| v[2] <= count(v, 1)),
        on(3, 0, 2, "count_lt(v, 1, v[3])", |v| v[2] < count(v, 1)),
        on(3, 0, 2, "count_geq(v, 1, v[3])", |v| v[2] >= count(v, 1)),
        on(3, 0, 2, "count_gt(v, 1, v[3])", |v| v[2] > count(v, 1)),
        on(3, 0, 2, "at_most(1, v, 2)", |v| count(v, 2) <= 1),
        on(3, 0, 2, "at_least(2, v, 0)", |v| count(v, 0) >= 2),
        on(3, 0, 2, "exactly(1, v, 1)", |v| count(v, 1) == 1),
        on(3, 0, 2, "among(v[3], v[1..2], {0, 2})", |v| v[2] == count(&v[..2], 0) + count(&v[..2], 2)),
        on(3, 0, 2, "member(v[1..2], v[3])", |v| v[..2].contains(&v[2])),
        on(3, 0, 2, "global_cardinality(v, [0, 2], [v[1], 1])", |v| count(v, 0) == v[0] && count(v, 2) == 1),
        on(3, 0, 2, "global_cardinality_closed(v, [1, 2], [v[1], 1])", |v| v[0] == 2 && sorted(v) == [1, 1, 2]),
        on(3, 0, 2, "global_cardinality_low_up(v, [0, 2], [1, 0], [2, 1])", |v| {
            (1..=2).contains(&count(v, 0)) && count(v, 2) <= 1
        }),
        on(3, 0, 2, "global_cardinality_low_up_closed(v, [0, 2], [1, 0], [3, 1])", |v| {
            count(v, 1) == 0 && count(v, 2) <= 1
        }),
        on(3, 0, 2, "distribute([v[1]], [v[2]], v)", |v| count(v, v[1]) == v[0]),
        on(3, 0, 2, "sliding_sum(1, 2, 2, v)", |v| v.windows(2).all(|w| (1..=2).contains(&(w[0] + w[1])))),
    ]
}

pub fn ordering() -> Vec<Global> {
    vec![
        on(3, 0, 2, "increasing(v)", |v| v.is_sorted()),
        on(3, 0, 2, "decreasing(v)", |v| v.iter().rev().is_sorted()),
        on(3, 0, 2, "strictly_increasing(v)", |v| v == [0, 1, 2]),
        on(3, 0, 2, "strictly_decreasing(v)", |v| v == [2, 1, 0]),
        on(3, -1, 1, "minimum(v[3], v[1..2])", |v| v[2] == v[0].min(v[1])),
        on(3, -1, 1, "maximum(v[3], v[1..2])", |v| v[2] == v[0].max(v[1])),
        on(3, 0, 2, "minimum_arg(v[1..2], v[3])", |v| v[2] == first(v, v[0].min(v[1]))),
        on(3, 0, 2, "arg_max(v) = 2", |v| v[1] > v[0] && v[1] >= v[2]),
        on(6, 0, 1, "lex_less(v[1..3], v[4..6])", |v| v[..3] < v[3..]),
        on(4, 0, 2, "lex_lesseq(v[1..2], v[3..4])", |v| v[..2] <= v[2..]),
        on(3, 0, 2, "lex_greater(v[1..2], [v[3]])", |v| v[..2] > v[2..]),
        on(3, 0, 2, "lex_greatereq([v[1]], v[2..3])", |v| v[..1] >= v[1..]),
        on(4, 0, 1, "lex2(array2d(1..2, 1..2, v))", |v| v[..2] <= v[2..] && [v[0], v[2]] <= [v[1], v[3]]),
        on(4, 0, 1, "lex_chain_less(array2d(1..2, 1..2, v))", |v| [v[0], v[2]] < [v[1], v[3]]),
        on(3, 0, 2, "value_precede(2, 0, v)", |v| precedes(v, 2, 0)),
        on(3, 0, 2, "value_precede(2, 0, [1] ++ v ++ [v[1] + 1])", |v| precedes(v, 2, 0)),
        on(3, 0, 3, "value_precede_chain([2, 0, 1], v)", |v| precedes(v, 2, 0) && precedes(v, 0, 1)),
        on(3, 0, 3, "seq_precede_chain(v)", |v| precedes(v, 1, 2) && precedes(v, 2, 3)),
        on(4, 0, 2, "sort(v[1..2], v[3..4])", |v| sorted(&v[..2]) == v[2..]),
        on(3, 0, 2, "sort(v)[2] = 1", |v| sorted(v)[1] == 1),
        on(4, 0, 2, "arg_sort(v[1..2], v[3..4])", |v| v[2..] == if v[0] <= v[1] { [1, 2] } else { [2, 1] }),
    ]
}

pub fn permutations() -> Vec<Global> {
    vec![
        on(4, 0, 2, "inverse(v[1..2], [v[3], v[4]])", |v| v[2..] == v[..2] && sorted(&v[..2]) == [1, 2]),
        on(3, 1, 3, "inverse(v, [2, 3, 1])", |v| are_inverse(v, &[2, 3, 1])),
        on(3, 0, 3, "circuit(v)", is_circuit),
        on(3, 1, 4, "circuit(array1d(v ++ [1]))", |v| is_circuit(&[v, &[1]].concat())),
        on(3, 0, 2, "circuit(array1d(0..2, v))", |v| is_circuit(&[v[0] + 1, v[1] + 1, v[2] + 1])),
        on(3, 0, 3, "subcircuit(v)", is_one_cycle),
        on(3, 1, 4, "subcircuit(v ++ [3])", |v| is_one_cycle(&[v, &[3]].concat())),
    ]
}

pub fn tables() -> Vec<Global> {
    vec![
        on(3, 0, 3, "element(v[1], [v[2], 1], v[3])", |v| at(&[v[1], 1], v[0]) == Some(v[2])),
        on(3, 0, 2, "table(v, [| 0, 1, 2 | 2, 2, 0 | 3, 0, 0 | 0, 1, 2 |])", |v| v == [0, 1, 2] || v == [2, 2, 0]),
        on(2, 0, 2, "table([v[1], v[1], v[2] + 1], [| 0, 1, 2 | 2, 2, 1 |])", |v| v == [2, 0]),
        on(2, 0, 1, "table([v[1] = 1, v[2] = 0], [| true, true | false, false |])", |v| v[0] != v[1]),
        on(2, 0, 0, "table(v, [| 900, 1 | 1, 1 |])", |v| v[0] > 0 && v[1] == 1).among(&[-500, 1, 900]),
        on(3, 0, 3, "regular(v, 2, 2, [| 1, 2 | 1, 0 |], 1, {1})", is_accepted),
        on(3, 1, 3, "regular_nfa(v, 2, 2, [| {1, 2}, {} | {}, {1} |], 1, {1, 2})", |v| {
            v[0] == 1 && v[1..] != [2, 2] && !v.contains(&3)
        }),
        on(3, 1, 3, "cost_regular(v[1..2], 2, 2, [| 1, 2 | 1, 0 |], 1, {1}, [| 1, 0 | 3, 9 |], v[3])", |v| {
            v == [1, 1, 2] || v == [2, 1, 3]
        }),
        on(2, 0, 2, "mdd(v, 3, [1, 2, 2], 4, [1, 1, 2, 3], [{0}, {1, 2}, {2}, {0, 1}], [2, 3, 0, 0])", |v| {
            (v[0] == 0) == (v[1] == 2)
        }),
    ]
}

pub fn scheduling() -> Vec<Global> {
    vec![
        on(3, 0, 2, "cumulative(v, [2, 1, 2], [1, 2, 1], 2)", |v| fit(&[(v[0], 2, 1), (v[1], 1, 2), (v[2], 2, 1)], 2)),
        on(4, 0, 2, "cumulative([v[1], 1], [v[2], 1], [v[3], 1], v[4])", |v| {
            fit(&[(v[0], v[1], v[2]), (1, 1, 1)], v[3])
        }),
        on(2, 0, 2, "cumulative(v, [0, 2], [5, 1], 1)", |_| true),
        on(3, 0, 3, "disjunctive(v, [1, 2, 1])", |v| fit(&[(v[0], 1, 1), (v[1], 2, 1), (v[2], 1, 1)], 1)),
        on(3, 0, 2, "disjunctive(v[1..2], [v[3], 2])", |v| fit(&[(v[0], v[2], 1), (v[1], 2, 1)], 1)),
        on(3, 0, 2, "disjunctive_strict(v[1..2], [v[3], 2])", |v| apart(v[0], v[2], v[1], 2)),
        on(4, 0, 2, "diffn(v[1..2], [v[3], v[4]], [2, 1], [1, 2])", |v| {
            apart(v[0], 2, v[1], 1) || apart(v[2], 1, v[3], 2)
        }),
        on(3, 0, 2, "diffn([v[1], 0], [v[2], 0], [v[3], 2], [1, 2])", |v| apart(v[0], v[2], 0, 2) || v[1] == 2),
        on(3, 0, 2, "diffn_nonstrict([v[1], 0], [v[2], 0], [v[3], 2], [1, 2])", |v| {
            v[2] == 0 || v[0] == 2 || v[1] == 2
        }),
    ]
}

pub fn packing() -> Vec<Global> {
    vec![
        on(3, 0, 2, "bin_packing(3, v, [2, 1, 2])", |v| (0..=2).all(|bin| load(v, &[2, 1, 2], bin) <= 3)),
        on(3, 0, 2, "bin_packing_capa([2, 3], v, [2, 1, 2])", |v| !v.contains(&0) && load(v, &[2, 1, 2], 1) == 2),
        on(3, 0, 2, "bin_packing_load([v[3], 3 - v[3]], v[1..2], [2, 1])", |v| {
            !v[..2].contains(&0) && load(v, &[2, 1], 1) == v[2]
        }),
        on(3, -1, 2, "knapsack([1, 2], [2, 1], v[1..2], 2, v[3] + 2)", |v| v == [2, 0, 2] || v == [0, 1, -1]),
        on(3, 0, 2, "network_flow([| 1, 2 | 2, 3 | 1, 3 |], [2, 0, -2], v)", |v| v[0] == v[1] && v[0] + v[2] == 2),
        on(3, 0, 2, "network_flow_cost([| 1, 2 | 1, 2 |], [2, -2], [1, 0], v[1..2], v[3])", |v| {
            v[0] + v[1] == 2 && v[2] == v[0]
        }),
    ]
}

pub fn sets() -> Vec<Global> {
    let on_sets = |count, call, holds| on(0, 0, 0, call, holds).and_sets(count);
    vec![
        on_sets(3, "all_disjoint(s)", |s| s[0] & s[1] == 0 && (s[0] | s[1]) & s[2] == 0),
        on_sets(2, "disjoint(s[1], s[2])", |s| s[0] & s[1] == 0),
        on_sets(2, "partition_set(s, 1..2)", |s| s[0] ^ s[1] == 3),
        on_sets(2, "all_different(s)", |s| s[0] != s[1]),
        on_sets(2, "at_most1(s)", |s| s != [3, 3]),
        on_sets(2, "increasing(s)", |s| first(&[0, 1, 3, 2], s[0]) <= first(&[0, 1, 3, 2], s[1])),
        on_sets(2, "inverse_set([s[1]], [s[2], {}])", |s| s == [0, 0] || s == [1, 1]),
        on(2, 1, 2, "int_set_channel(v, s)", |v| {
            (1..=2).all(|i| (1..=2).all(|j| (v[i - 1] == j) == has(v[j as usize + 1], i as i64)))
        })
        .and_sets(2),
        on(2, 0, 1, "link_set_to_booleans(s[1], [v[1] = 1, v[2] = 1])", |v| v[0] + 2 * v[1] == v[2]).and_sets(1),
        on(2, 1, 2, "roots(v, s[1], s[2])", |v| (1..=2).all(|i| has(v[2], i) == has(v[3], v[i as usize - 1])))
            .and_sets(2),
        on(2, 1, 2, "range(v, s[1], s[2])", |v| v[3] == (v[0] * (v[2] & 1)) | (v[1] * (v[2] >> 1))).and_sets(2),
    ]
}

/// `POSITIVE` is `v` with each 0 absent.
pub fn options() -> Vec<Global> {
    vec![
        on(3, 0, 2, "all_different(POSITIVE)", |v| repeats_only(v, &[0])),
        on(2, 0, 2, "POSITIVE[1] = POSITIVE[2]", |v| v[0] == v[1]),
        on(2, 0, 2, "POSITIVE[1] < POSITIVE[2]", |v| v.contains(&0) || v[0] < v[1]),
        on(2, 0, 2, "absent(POSITIVE[v[1] + 1])", |v| v[0] == 0 || v == [1, 0]),
        on(2, 0, 3, "min(POSITIVE) = 2", |v| v.contains(&2) && !v.contains(&1)),
        on(2, 0, 2, "(POSITIVE[1] ~* POSITIVE[2]) default 2 = 2", |v| v[0] * v[1] % 2 == 0 && v != [2, 2]),
        on(2, 0, 3, "(absent([4, 5][POSITIVE[1]]) \\/ [4, 5][v[2]] default 5 = 4)", |v| v[0] == 0 || v[1] == 1),
        on(3, 0, 3, "disjunctive(POSITIVE, [1, 2, 1])", |v| {
            fit(&[(v[0], 1, v[0].min(1)), (v[1], 2, v[1].min(1)), (v[2], 1, v[2].min(1))], 1)
        }),
        on(3, 0, 2, "alternative(POSITIVE[3], 2, POSITIVE[1..2], [2, 1])", |v| v[0] > 0 && v[1..] == [0, v[0]]),
        on(3, 0, 2, "span(POSITIVE[3], 2, POSITIVE[1..2], [2, 1])", |v| {
            v[0] > 0 && v[2] == v[0] && (v[1] == 0 || v[1] >= v[0])
        }),
    ]
}

/// On the triangle with the edges 1-2, 2-3 and 3-1. The first three integers pick nodes, and the others edges.
pub fn graphs() -> Vec<Global> {
    fn is_subgraph(v: &[i64]) -> bool {
        (0..3).all(|edge| v[3 + edge] <= v[edge].min(v[(edge + 1) % 3]))
    }
    fn spare_edges(v: &[i64]) -> i64 {
        count(&v[3..], 1) + 1 - count(&v[..3], 1)
    }
    fn is_connected(v: &[i64]) -> bool {
        is_subgraph(v) && v[..3].contains(&1) && spare_edges(v) >= 0
    }
    vec![
        on(6, 0, 1, "subgraph(TRIANGLE, NODES, EDGES)", is_subgraph),
        on(6, 0, 1, "connected(TRIANGLE, NODES, EDGES)", is_connected),
        on(6, 0, 1, "dreachable(TRIANGLE, 1, NODES, EDGES)", |v| {
            is_subgraph(v) && v[0] == 1 && v[1] <= v[3] && v[2] <= v[4]
        }),
        on(6, 0, 1, "tree(TRIANGLE, 2, NODES, EDGES)", |v| is_connected(v) && v[1] == 1 && spare_edges(v) == 0),
        on(6, 0, 1, "dpath(TRIANGLE, 1, 3, NODES, EDGES)", |v| v == [1, 1, 1, 1, 1, 0]),
        on(6, 0, 1, "path(TRIANGLE, 1, 3, NODES, EDGES)", |v| v == [1, 1, 1, 1, 1, 0] || v == [1, 0, 1, 0, 0, 1]),
        on(6, 0, 1, "dag(TRIANGLE, NODES, EDGES)", |v| is_subgraph(v) && v[3..].contains(&0)),
    ]
}
