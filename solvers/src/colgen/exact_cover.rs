//! A beam search for columns that meet every demand exactly, for when each row has only a few to choose from.
//!
//! There a [walk](super::walk) freezes with a few gaps left. Belief propagation estimates how many covers a partial
//! one leads to (the Bethe entropy), and how likely each column is to be in them. The beam keeps the richest.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use crate::Stop;
use crate::matrix::Matrix;

/// With more columns than this for the mean unit of demand, a walk does better.
const MOST_CHOICES: usize = 60;
/// Sweeps of belief propagation at the start, and after each choice.
const FIRST_SWEEPS: usize = 100;
const LATER_SWEEPS: usize = 2;
const FIRST_WIDTH: usize = 4;
/// Each search is this many times wider than the last.
const WIDENING: usize = 3;
/// Width pays near the end, where a wrong choice is fatal. The beam is narrower while states have more entries.
const SMALL_STATE: f64 = 1000.0;
/// A state costs as much as this many entries, besides its own.
const STATE_WORK: usize = 100;
/// Messages stay within this factor of 1, which single precision can still subtract.
const SUREST: f32 = 1e5;

/// Where a column meets one unit of a row's demand.
#[derive(Clone, Copy)]
struct Entry {
    unit: u32,
    /// The odds of the column, as its other units see it.
    odds: f32,
}

/// A column of the caller's, on particular units of its rows.
#[derive(Clone, Copy)]
struct Choice {
    column: u32,
    length: u32,
    /// The exclusive or of a random number for each of its units.
    key: u64,
}

/// A partial cover.
#[derive(Clone, Default)]
struct State {
    /// The choices that are still possible, and their entries end to end.
    choices: Vec<Choice>,
    entries: Vec<Entry>,
    /// How many units are open. They are numbered anew after each choice.
    units: usize,
    taken: Vec<u32>,
    /// The exclusive or of the keys of what is taken, which tells states apart.
    key: u64,
    /// For each unit, the odds of its choices added up.
    totals: Vec<f32>,
    entropy: f64,
}

/// How many copies of each column meet the `demands` exactly. It gives up after reading `patience` entries.
pub fn exact_cover(
    columns: &Matrix,
    demands: &[usize],
    mut patience: u64,
    random: &mut Rng,
    stop: &Stop,
) -> Option<Vec<usize>> {
    let mut root = State::root(columns, demands, random)?.with_forced()?;
    root.believe(FIRST_SWEEPS, true);
    let mut width = FIRST_WIDTH;
    loop {
        let (mut beam, mut is_complete) = (vec![root.clone()], true);
        while !beam.is_empty() {
            if let Some(cover) = beam.iter().find(|state| state.choices.is_empty()) {
                let mut copies = vec![0; columns.len()];
                cover.taken.iter().for_each(|&column| copies[column as usize] += 1);
                return Some(copies);
            }
            let work = beam.iter().map(|state| state.entries.len() + STATE_WORK).sum::<usize>();
            patience = patience.checked_sub(work as u64).filter(|_| !stop.is_due())?;
            let smallness = (SMALL_STATE / beam[0].entries.len() as f64).min(1.0);
            let most = ((width as f64 * smallness * smallness) as usize).max(1);
            beam = successors(&beam, most);
            is_complete &= beam.len() < most;
        }
        width = (!is_complete).then_some(width * WIDENING)?;
    }
}

/// The `width` likeliest states that are one choice further.
fn successors(beam: &[State], width: usize) -> Vec<State> {
    let mut moves = Vec::new();
    for state in beam {
        let unit = state.surest_unit();
        for (choice, entries) in state.iter() {
            let own = entries.iter().find(|entry| entry.unit as usize == unit);
            let entropy = |entry: &Entry| state.entropy + f64::from(entry.odds / state.totals[unit]).ln();
            moves.extend(own.map(|entry| (entropy(entry), state, choice, entries)));
        }
    }
    moves.sort_by(|a, b| b.0.total_cmp(&a.0));
    let children =
        moves.into_iter().filter_map(|(_, state, choice, entries)| state.after([(choice, entries)])?.with_forced());
    let mut seen = FxHashSet::default();
    let mut children: Vec<_> = children.filter(|child| seen.insert(child.key)).take(width).collect();
    children.iter_mut().for_each(|child| child.believe(LATER_SWEEPS, false));
    children
}

/// Each way to give a column's `amounts` particular units, whose rows start at `firsts`. `None` beyond `most` ways.
fn placements(amounts: impl Iterator<Item = (usize, f64)>, firsts: &[u32], most: usize) -> Option<Vec<Vec<u32>>> {
    let mut ways = vec![Vec::new()];
    for row in amounts.flat_map(|(row, amount)| std::iter::repeat_n(row, amount as usize)) {
        let longer = ways.iter().flat_map(|way: &Vec<u32>| {
            let first = way.last().map_or(0, |last| last + 1).max(firsts[row]);
            (first..firsts[row + 1]).map(move |unit| [way, &[unit][..]].concat())
        });
        ways = Some(longer.take(most + 1).collect::<Vec<_>>()).filter(|ways| ways.len() <= most)?;
    }
    Some(ways)
}

impl State {
    /// Nothing taken. `None` if there are too many choices.
    fn root(columns: &Matrix, demands: &[usize], random: &mut Rng) -> Option<Self> {
        let mut firsts = vec![0];
        demands.iter().for_each(|&demand| firsts.push(firsts[firsts.len() - 1] + demand as u32));
        let units = firsts[demands.len()] as usize;
        let mut order: Vec<_> = (0..columns.len()).collect();
        random.shuffle(&mut order);
        let mut root = State { units, ..State::default() };
        let keys: Vec<_> = (0..units).map(|_| random.u64(..)).collect();
        for column in order {
            let room = (MOST_CHOICES * units).checked_sub(root.entries.len())?;
            for way in placements(columns.entries(column), &firsts, room)? {
                let key = way.iter().fold(0, |key, &unit| key ^ keys[unit as usize]);
                root.choices.push(Choice { column: column as u32, length: way.len() as u32, key });
                root.entries.extend(way.into_iter().map(|unit| Entry { unit, odds: 0.2 }));
            }
        }
        Some(root)
    }

    fn iter(&self) -> impl Iterator<Item = (Choice, &[Entry])> {
        let mut rest = &self.entries[..];
        self.choices.iter().map(move |&choice| {
            let (own, later) = rest.split_at(choice.length as usize);
            rest = later;
            (choice, own)
        })
    }

    /// The state with these choices taken too. `None` if two of them overlap.
    fn after<'a>(&self, chosen: impl IntoIterator<Item = (Choice, &'a [Entry])>) -> Option<Self> {
        const MET: u32 = u32::MAX;
        let mut next = State { taken: self.taken.clone(), key: self.key, ..State::default() };
        let mut numbers = vec![0; self.units];
        for (choice, entries) in chosen {
            next.taken.push(choice.column);
            next.key ^= choice.key;
            entries
                .iter()
                .all(|entry| std::mem::replace(&mut numbers[entry.unit as usize], MET) != MET)
                .then_some(())?;
        }
        for number in numbers.iter_mut().filter(|number| **number != MET) {
            *number = next.units as u32;
            next.units += 1;
        }
        next.choices.reserve(self.choices.len());
        next.entries.reserve(self.entries.len());
        for (choice, entries) in self.iter() {
            let renumbered = entries.iter().map(|&entry| Entry { unit: numbers[entry.unit as usize], ..entry });
            if renumbered.clone().all(|entry| entry.unit != MET) {
                next.choices.push(choice);
                next.entries.extend(renumbered);
            }
        }
        Some(next)
    }

    /// Takes each choice that is a unit's last, until there is none. `None` if a unit is left with no choice.
    fn with_forced(mut self) -> Option<Self> {
        loop {
            let mut counts = vec![0_u32; self.units];
            self.entries.iter().for_each(|entry| counts[entry.unit as usize] += 1);
            (!counts.contains(&0)).then_some(())?;
            if !counts.contains(&1) {
                return Some(self);
            }
            let forced =
                self.iter().filter(|(_, entries)| entries.iter().any(|entry| counts[entry.unit as usize] == 1));
            self = self.after(forced)?;
        }
    }

    fn add_up(&mut self) {
        self.totals.clear();
        self.totals.resize(self.units, 0.0);
        self.entries.iter().for_each(|entry| self.totals[entry.unit as usize] += entry.odds);
    }

    /// Passes messages, and estimates the entropy from them. Far from their fixed point, they swing unless damped.
    fn believe(&mut self, sweeps: usize, is_damped: bool) {
        let rivals = |entry: &Entry, totals: &[f32]| {
            let total = totals[entry.unit as usize];
            (total - entry.odds).max(total / SUREST)
        };
        for _ in 0..sweeps {
            self.add_up();
            let mut rest = &mut self.entries[..];
            for choice in &self.choices {
                let (own, later) = rest.split_at_mut(choice.length as usize);
                let odds = own.iter().map(|entry| rivals(entry, &self.totals)).product::<f32>().recip();
                for entry in own {
                    let rivals = rivals(entry, &self.totals);
                    let new = (odds * rivals).clamp(SUREST.recip(), SUREST);
                    entry.odds = if is_damped { (new * entry.odds).sqrt() } else { new };
                    self.totals[entry.unit as usize] = rivals + entry.odds;
                }
                rest = later;
            }
        }
        self.add_up();
        let by_unit = self.totals.iter().map(|&total| f64::from(total));
        let by_choice = self.iter().map(|(_, entries)| {
            let product =
                |of: &dyn Fn(&Entry) -> f32| entries.iter().map(|entry| f64::from(of(entry))).product::<f64>();
            (1.0 + product(&|entry| rivals(entry, &self.totals))) / product(&|entry| self.totals[entry.unit as usize])
        });
        self.entropy = log_of_product(by_unit.chain(by_choice));
    }

    /// The open unit whose choice is least in doubt.
    fn surest_unit(&self) -> usize {
        let mut squares = vec![0.0; self.totals.len()];
        self.entries.iter().for_each(|entry| squares[entry.unit as usize] += entry.odds * entry.odds);
        let sureness = (0..self.units).map(|unit| (unit, squares[unit] / self.totals[unit].powi(2)));
        sureness.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(unit, _)| unit)
    }
}

/// With as few logarithms as the range of a float allows.
fn log_of_product(factors: impl Iterator<Item = f64>) -> f64 {
    let (mut sum, mut product) = (0.0, 1.0);
    for factor in factors {
        product *= factor;
        if !(1e-100..1e100).contains(&product) {
            (sum, product) = (sum + f64::ln(product), 1.0);
        }
    }
    sum + product.ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cover(columns: &Matrix, demands: &[usize]) -> Option<Vec<f64>> {
        let copies = exact_cover(columns, demands, 1 << 26, &mut Rng::with_seed(1), &Stop::default())?;
        let mut met = vec![0.0; demands.len()];
        copies.iter().enumerate().for_each(|(column, &copies)| columns.subtract(column, -(copies as f64), &mut met));
        Some(met)
    }

    #[test]
    fn a_cover_is_found_among_few_decoys() {
        let (mut columns, mut random) = (Matrix::default(), Rng::with_seed(1));
        for _ in 0..350 {
            columns.push([random.usize(..50), random.usize(50..100), random.usize(100..150)].map(|row| (row, 1.0)));
        }
        (0..50).for_each(|first| columns.push([first, first + 50, first + 100].map(|row| (row, 1.0))));
        assert_eq!(cover(&columns, &[1; 150]), Some(vec![1.0; 150]));
    }

    #[test]
    fn demands_and_amounts_above_one_are_met_exactly_or_not_at_all() {
        let mut columns = Matrix::default();
        columns.push([(0, 2.0), (1, 1.0)]);
        columns.push([(1, 1.0), (3, 1.0)]);
        assert_eq!(cover(&columns, &[4, 3, 0, 1]), Some(vec![4.0, 3.0, 0.0, 1.0]));
        assert_eq!(cover(&columns, &[3, 3, 0, 1]), None);
        assert_eq!(cover(&columns, &[4, 4, 0, 1]), None);
    }
}
