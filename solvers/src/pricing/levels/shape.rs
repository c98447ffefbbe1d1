//! Recovers the items' sizes from the rows, and then checks that they give those rows back.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::rows::{Choice, Inner, Roles};
use crate::presolve::WholeRow;
use crate::{Part, Row, Terms};

/// The search nests a call for each item in a bin.
const MOST_ITEMS: usize = 2000;

/// The items, tallest first. Any of them may stand on the level of an earlier one if the widths allow.
pub(super) struct Shape {
    pub items: Vec<Item>,
    pub width: i64,
    pub height: i64,
    /// For each variable, the item that it says is in the bin.
    pub item_of_total: Vec<Option<usize>>,
    /// The variables that are in no row.
    pub outside: Vec<usize>,
}

#[derive(Clone, Default)]
pub(super) struct Item {
    pub width: i64,
    pub height: i64,
    pub required: bool,
    pub total: Option<usize>,
    /// The variable that says that it leads a level.
    pub opener: usize,
    /// The leaders that it may follow, in order, each with the variable that says that it does.
    pub follows: Vec<(usize, usize)>,
}

impl Shape {
    pub fn recognise(part: &Part) -> Option<Self> {
        let mut roles = Roles::of(part)?;
        let (mut items, item_of) = find_items(&mut roles).filter(|found| (1..=MOST_ITEMS).contains(&found.0.len()))?;
        let mut height = 0;
        if let Some(outer) = &roles.outer {
            height = i64::try_from(outer.upper?).ok()?;
            outer.terms.iter().try_for_each(|&(opener, it)| item_of[opener].map(|item| items[item].height = it))?;
        }
        // From here on a level's row is over items.
        let mut levels: Vec<Inner> = Vec::new();
        for row in &roles.inner {
            let leader = item_of[row.opener]?;
            let mut members = Terms::with_capacity(row.members.len());
            for &(variable, weight) in &row.members {
                let item = item_of[variable].filter(|&item| item != leader)?;
                items[item].follows.push((leader, variable));
                members.push((item, weight));
            }
            levels.push(Inner { opener: leader, members, room: row.room });
        }
        let width = find_widths(&mut items, &levels)?;
        levels.iter().all(|level| is_same_row(level, &items, width)).then_some(())?;
        let items = in_order(items)?;
        (0..items.len()).all(|item| has_every_placement(item, &items, width)).then_some(())?;
        let mut item_of_total = vec![None; item_of.len()];
        for (index, item) in items.iter().enumerate() {
            let only_placement = item.follows.is_empty().then_some(item.opener);
            item.total.into_iter().chain(only_placement).for_each(|variable| item_of_total[variable] = Some(index));
        }
        let outside = (0..item_of.len()).filter(|&it| item_of[it].is_none() && item_of_total[it].is_none()).collect();
        Some(Self { items, width, height, item_of_total, outside })
    }
}

/// The items, and for each variable the item that it places.
fn find_items(roles: &mut Roles) -> Option<(Vec<Item>, Vec<Option<usize>>)> {
    let mut chosen = vec![false; roles.is_member.len()];
    roles.choices.iter().flat_map(|choice| &choice.placements).for_each(|&variable| chosen[variable] = true);
    let in_outer = roles.outer.iter().flat_map(|row| &row.terms).map(|term| term.0);
    for opener in in_outer.chain(roles.inner.iter().map(|row| row.opener)) {
        if !std::mem::replace(&mut chosen[opener], true) {
            roles.choices.push(Choice { placements: vec![opener], ..Choice::default() });
        }
    }
    let (mut items, mut item_of) = (Vec::new(), vec![None; chosen.len()]);
    for Choice { placements, total, required } in &roles.choices {
        let [&opener] = placements.iter().filter(|&&it| !roles.is_member[it]).collect::<Vec<_>>()[..] else {
            return None;
        };
        placements.iter().all(|&variable| item_of[variable].replace(items.len()).is_none()).then_some(())?;
        items.push(Item { opener, total: *total, required: *required, ..Item::default() });
    }
    Some((items, item_of))
}

/// Guesses whole widths, bringing the rows to one scale by the items that they share. Returns the bin's width.
fn find_widths(items: &mut [Item], levels: &[Inner]) -> Option<i64> {
    let (mut widths, mut rooms) = (vec![None::<f64>; items.len()], vec![None::<f64>; items.len()]);
    let full = |widths: &[Option<f64>], rooms: &[Option<f64>]| {
        widths.iter().zip(rooms).filter_map(|(width, room)| Some((*width)? + (*room)?)).reduce(f64::max)
    };
    let mut waiting: Vec<_> = levels.iter().collect();
    while !waiting.is_empty() {
        let shared = |level: &Inner| level.members.iter().find_map(|&(item, weight)| Some(widths[item]? / weight));
        let level = waiting.remove(waiting.iter().position(|level| shared(level).is_some()).unwrap_or(0));
        let by_room = || Some((full(&widths, &rooms)? - widths[level.opener]?) / level.room);
        let scale = shared(level).or_else(by_room).unwrap_or(1.0);
        level.members.iter().for_each(|&(item, weight)| _ = widths[item].get_or_insert(weight * scale));
        rooms[level.opener] = Some(level.room * scale);
    }
    // If no leader is ever a member, the least width will do at which no two leaders share a level.
    let mut sorted: Vec<_> = rooms.iter().flatten().copied().collect();
    sorted.sort_by(|a, b| b.total_cmp(a));
    let width = full(&widths, &rooms).unwrap_or(sorted.iter().take(2).sum::<f64>() + 0.5);
    let guess = |item: usize| widths[item].or(rooms[item].map(|room| width - room)).unwrap_or(width);
    let terms = (0..items.len()).map(|item| (item, guess(item))).collect();
    let whole = WholeRow::new(&Row { terms, lower: f64::NEG_INFINITY, upper: width })?;
    let width = i64::try_from(whole.upper?).ok()?;
    whole.terms.iter().for_each(|&(item, whole)| items[item].width = whole);
    items.iter().all(|item| (0..=width).contains(&item.width)).then_some(width)
}

/// Whether the same sets of members fit by the level's row and by the items' widths.
fn is_same_row(level: &Inner, items: &[Item], width: i64) -> bool {
    let whole = |terms: Terms, upper| {
        let row = WholeRow::new(&Row { terms, lower: f64::NEG_INFINITY, upper })?;
        let is_slack = row.upper >= Some(row.terms.iter().map(|term| i128::from(term.1)).sum());
        Some((!is_slack).then_some(row))
    };
    let by_widths = level.members.iter().map(|&(item, _)| (item, items[item].width as f64)).collect();
    let by_widths = whole(by_widths, (width - items[level.opener].width) as f64);
    by_widths.is_some() && by_widths == whole(level.members.clone(), level.room)
}

/// Puts each item after the leaders that it may follow, unless they may also follow it, and else the tallest first.
fn in_order(mut items: Vec<Item>) -> Option<Vec<Item>> {
    items.iter_mut().for_each(|item| item.follows.sort_unstable());
    let may_follow = |item: usize, leader: usize| items[item].follows.binary_search_by_key(&leader, |it| it.0).is_ok();
    let (mut followers, mut awaited) = (vec![Vec::new(); items.len()], vec![0; items.len()]);
    for (index, item) in items.iter().enumerate() {
        for &(leader, _) in &item.follows {
            (item.height <= items[leader].height).then_some(())?;
            if !may_follow(leader, index) {
                followers[leader].push(index);
                awaited[index] += 1;
            }
        }
    }
    let key = |index: usize| (items[index].height, Reverse(index));
    let mut ready: BinaryHeap<_> = (0..items.len()).filter(|&index| awaited[index] == 0).map(key).collect();
    let (mut order, mut position) = (Vec::new(), vec![0; items.len()]);
    while let Some((_, Reverse(index))) = ready.pop() {
        position[index] = order.len();
        order.push(index);
        for &follower in &followers[index] {
            awaited[follower] -= 1;
            ready.extend((awaited[follower] == 0).then(|| key(follower)));
        }
    }
    (order.len() == items.len()).then_some(())?;
    let mut ordered: Vec<_> = order.into_iter().map(|index| std::mem::take(&mut items[index])).collect();
    for item in &mut ordered {
        item.follows.iter_mut().for_each(|placement| placement.0 = position[placement.0]);
        item.follows.sort_unstable();
    }
    Some(ordered)
}

/// Whether an item has one variable for each earlier leader that it fits beside.
fn has_every_placement(index: usize, items: &[Item], width: i64) -> bool {
    let item = &items[index];
    let fitting = (0..index).filter(|&leader| items[leader].width + item.width <= width);
    item.follows.iter().map(|placement| placement.0).filter(|&leader| leader < index).eq(fitting)
}
