//! A request, restated over the items that are worth packing.

use super::shape::{Item, Shape};
use crate::tolerance::ROUNDING;
use crate::{Pair, PricingRequest, Terms};

/// The pieces of a level, in order.
pub(super) type Level = Vec<usize>;
pub(super) type Bin = Vec<Level>;

/// An item that may be packed.
pub(super) struct Piece {
    pub width: i64,
    pub height: i64,
    /// Not negative. Pieces that are together share their profit by area.
    pub profit: f64,
    pub required: bool,
    /// The pieces that it excludes.
    pub rivals: Vec<usize>,
    /// The pieces that go wherever it goes.
    pub mates: Vec<usize>,
    item: usize,
}

/// Maximise the profit of a bin. A bin's cost is `cost` less its profit.
pub(super) struct Task {
    /// Tallest first.
    pub pieces: Vec<Piece>,
    pub width: i64,
    pub height: i64,
    pub cost: f64,
    /// Profits closer than this count as equal.
    pub tolerance: f64,
    /// The values of the variables outside the rows.
    outside: Terms,
}

pub(super) enum Reading {
    Task(Task),
    Infeasible,
    /// Costs, bounds or pairs tell an item's levels apart.
    Irregular,
}

/// What a request says of an item, or of a set of items that are together.
#[derive(Clone, Copy)]
struct Demand {
    cost: f64,
    area: f64,
    required: bool,
    allowed: bool,
    /// The first item of its set.
    first: usize,
}

impl Task {
    pub fn read(shape: &Shape, request: &PricingRequest) -> Reading {
        let mut demands: Vec<_> =
            shape.items.iter().enumerate().map(|(at, item)| Demand::new(at, item, request)).collect();
        let regular =
            shape.items.iter().zip(&demands).all(|(item, demand)| is_regular(item, demand, &demands, request));
        let outside = shape.outside.iter().map(|&index| (index, cheapest_value(index, request)));
        let outside: Terms = outside.filter(|term| term.1 != 0.0).collect();
        let paired =
            apply_pairs(shape, request, &mut demands).filter(|_| regular && outside.iter().all(|it| it.1.is_finite()));
        let Some((rivals, fixed_pairs_hold)) = paired else { return Reading::Irregular };
        let sets = || demands.iter().enumerate().filter(|(index, demand)| demand.first == *index).map(|set| set.1);
        if !fixed_pairs_hold || sets().any(|set| set.required && !set.allowed) {
            return Reading::Infeasible;
        }
        let cost = crate::pricing::cost_of(&outside, request)
            + sets().filter(|set| set.required).map(|set| set.cost).sum::<f64>();
        let pieces = make_pieces(shape, &demands, &rivals);
        let tolerance = 100.0 * ROUNDING * pieces.iter().fold(0.0, |most: f64, piece| most.max(piece.profit));
        Reading::Task(Self { pieces, width: shape.width, height: shape.height, cost, tolerance, outside })
    }

    /// Each piece's profit, or `f64::NEG_INFINITY` if some best bin does without it.
    pub fn profits(&self) -> Vec<f64> {
        let profit =
            |piece: &Piece| if piece.profit > 0.0 || piece.required { piece.profit } else { f64::NEG_INFINITY };
        self.pieces.iter().map(profit).collect()
    }

    pub fn profit(&self, bin: &Bin) -> f64 {
        bin.iter().flatten().map(|&piece| self.pieces[piece].profit).sum()
    }

    /// The block's point for a bin, in which a piece may stand more than once.
    pub fn column(&self, shape: &Shape, bin: &Bin) -> Terms {
        let mut column = self.outside.clone();
        for level in bin {
            let leader = self.pieces[level[0]].item;
            for &piece in level {
                let item = &shape.items[self.pieces[piece].item];
                let placement =
                    item.follows.binary_search_by_key(&leader, |it| it.0).map_or(item.opener, |at| item.follows[at].1);
                column.extend([placement].into_iter().chain(item.total).map(|variable| (variable, 1.0)));
            }
        }
        column.sort_unstable_by_key(|term| term.0);
        column.dedup_by(|later, kept| {
            kept.1 += if later.0 == kept.0 { later.1 } else { 0.0 };
            later.0 == kept.0
        });
        column
    }
}

impl Demand {
    fn new(first: usize, item: &Item, request: &PricingRequest) -> Self {
        let mut demand =
            Self { cost: request.costs[item.opener], area: item.area(), required: item.required, allowed: true, first };
        demand.cost += item.total.map_or(0.0, |total| request.costs[total]);
        let placements = || item.follows.iter().map(|placement| placement.1).chain([item.opener]);
        demand.allowed = placements().any(|variable| request.upper[variable] > 0.0);
        for variable in item.total.into_iter().chain(item.follows.is_empty().then_some(item.opener)) {
            demand.required |= request.lower[variable] > 0.0;
            demand.allowed &= request.upper[variable] > 0.0;
        }
        demand
    }
}

impl Item {
    /// Never zero, so that it can share out a profit.
    fn area(&self) -> f64 {
        self.width.max(1) as f64 * self.height.max(1) as f64
    }
}

/// Whether every placement of the item costs the same and is open.
fn is_regular(item: &Item, demand: &Demand, demands: &[Demand], request: &PricingRequest) -> bool {
    let is_like_leading = |variable: usize, leader_allowed: bool| {
        let open = request.upper[variable] > 0.0 && request.costs[variable] == request.costs[item.opener];
        request.lower[variable] == 0.0 && (open || !leader_allowed || !demand.allowed)
    };
    let mut follows = item.follows.iter();
    item.follows.is_empty()
        || (is_like_leading(item.opener, true) && follows.all(|it| is_like_leading(it.1, demands[it.0].allowed)))
}

fn cheapest_value(index: usize, request: &PricingRequest) -> f64 {
    let wished = if request.costs[index] == 0.0 { 0.0 } else { -request.costs[index] * f64::INFINITY };
    wished.clamp(request.lower[index], request.upper[index])
}

/// Merges the demands of items that are together. Returns the sets that are apart, and whether the pairs of fixed
/// variables hold; or `None` if a pair is on some other variable.
fn apply_pairs(shape: &Shape, request: &PricingRequest, demands: &mut [Demand]) -> Option<(Vec<(usize, usize)>, bool)> {
    let fixed = |variable: usize| Some(request.lower[variable]).filter(|&value| value == request.upper[variable]);
    let (mut rivals, mut hold) = (Vec::new(), true);
    for &pair in request.pairs {
        let (Pair::Together(a, b) | Pair::Apart(a, b)) = pair;
        let together = matches!(pair, Pair::Together(..));
        match (shape.item_of_total[a], shape.item_of_total[b]) {
            (Some(a), Some(b)) if together => merge(demands, demands[a].first, demands[b].first),
            (Some(a), Some(b)) => rivals.push((a, b)),
            (None, None) => {
                let (one, other) = (fixed(a)?, fixed(b)?);
                hold &= if together { one == other } else { one + other <= 1.0 };
            }
            (Some(item), None) | (None, Some(item)) => {
                let is_one = fixed(if shape.item_of_total[a].is_some() { b } else { a })? > 0.0;
                let set = &mut demands[demands[item].first];
                set.required |= together && is_one;
                set.allowed &= if together { is_one } else { !is_one };
            }
        }
    }
    for (a, b) in &mut rivals {
        (*a, *b) = (demands[*a].first, demands[*b].first);
        demands[*a].allowed &= a != b && !demands[*b].required;
        demands[*b].allowed &= !demands[*a].required;
    }
    Some((rivals, hold))
}

fn merge(demands: &mut [Demand], kept: usize, joining: usize) {
    if kept != joining {
        let (other, set) = (demands[joining], &mut demands[kept]);
        (set.cost, set.area) = (set.cost + other.cost, set.area + other.area);
        (set.required, set.allowed) = (set.required || other.required, set.allowed && other.allowed);
        demands.iter_mut().filter(|demand| demand.first == joining).for_each(|demand| demand.first = kept);
    }
}

fn make_pieces(shape: &Shape, demands: &[Demand], rivals: &[(usize, usize)]) -> Vec<Piece> {
    let (mut pieces, mut members) = (Vec::new(), vec![Vec::new(); demands.len()]);
    for (index, item) in shape.items.iter().enumerate() {
        let set = &demands[demands[index].first];
        if set.allowed && (set.required || set.cost <= 0.0) {
            let profit = if set.required { 0.0 } else { -set.cost * (item.area() / set.area) };
            members[set.first].push(pieces.len());
            let (width, height, required) = (item.width, item.height, set.required);
            pieces.push(Piece { width, height, profit, required, rivals: Vec::new(), mates: Vec::new(), item: index });
        }
    }
    for set in members.iter().filter(|set| set.len() > 1) {
        set.iter().for_each(|&piece| pieces[piece].mates.extend(set.iter().filter(|&&other| other != piece)));
    }
    for (one, other) in rivals.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
        members[one].iter().for_each(|&piece| pieces[piece].rivals.extend(&members[other]));
    }
    pieces
}
