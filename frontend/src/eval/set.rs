//! Fixed sets.

use std::cell::OnceCell;
use std::cmp::Ordering;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::value::Value;

/// Stands for minus infinity at the end of a range.
pub(crate) const NO_LOWER: i64 = i64::MIN;
/// Stands for infinity at the end of a range.
pub(crate) const NO_UPPER: i64 = i64::MAX;

type IntTuple = SmallVec<[i64; 3]>;
type Ranges = SmallVec<[(i64, i64); 1]>;

/// A set of integers, as sorted ranges with gaps between them.
#[derive(Clone, Debug, Default)]
pub(crate) struct IntSet {
    ranges: Ranges,
    /// How many members precede each range. Only index sets with gaps need it.
    preceding: OnceCell<Box<[usize]>>,
}

impl PartialEq for IntSet {
    fn eq(&self, other: &Self) -> bool {
        self.ranges == other.ranges
    }
}

impl IntSet {
    pub fn range(low: i64, high: i64) -> Self {
        Self::of_sorted(if low <= high { smallvec![(low, high)] } else { Ranges::new() })
    }

    pub fn all() -> Self {
        Self::range(NO_LOWER, NO_UPPER)
    }

    /// The integers between two bounds, which may be infinite.
    pub fn within((low, high): (f64, f64)) -> Self {
        Self::range(low.ceil() as i64, high.floor() as i64)
    }

    fn of_sorted(ranges: Ranges) -> Self {
        IntSet { ranges, preceding: OnceCell::new() }
    }

    /// The union of ranges in any order.
    pub fn of_ranges(ranges: impl IntoIterator<Item = (i64, i64)>) -> Self {
        let mut given: Vec<_> = ranges.into_iter().filter(|(low, high)| low <= high).collect();
        given.sort_unstable();
        let mut merged = Ranges::new();
        for (low, high) in given {
            match merged.last_mut() {
                Some(last) if low <= last.1.saturating_add(1) => last.1 = last.1.max(high),
                _ => merged.push((low, high)),
            }
        }
        Self::of_sorted(merged)
    }

    pub fn of_members(members: impl IntoIterator<Item = i64>) -> Self {
        Self::of_ranges(members.into_iter().map(|member| (member, member)))
    }

    pub fn ranges(&self) -> &[(i64, i64)] {
        &self.ranges
    }

    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    pub fn min(&self) -> Option<i64> {
        self.ranges.first().map(|range| range.0)
    }

    pub fn max(&self) -> Option<i64> {
        self.ranges.last().map(|range| range.1)
    }

    pub fn is_finite(&self) -> bool {
        self.min() != Some(NO_LOWER) && self.max() != Some(NO_UPPER)
    }

    /// The number of members, or `usize::MAX` if there are more.
    #[inline]
    pub fn len(&self) -> usize {
        self.ranges.iter().fold(0, |count, &range| width(range).saturating_add(count))
    }

    /// The least and greatest member, rounded outwards. The empty set gives `(1, 0)`.
    pub fn bounds(&self) -> (f64, f64) {
        let (Some(low), Some(high)) = (self.min(), self.max()) else { return (1.0, 0.0) };
        let (lower, upper) = super::interval::widened((low as f64, high as f64));
        (if low == NO_LOWER { f64::NEG_INFINITY } else { lower }, if high == NO_UPPER { f64::INFINITY } else { upper })
    }

    fn range_of(&self, member: i64) -> Option<usize> {
        let index = self.ranges.partition_point(|range| range.1 < member);
        self.ranges.get(index).filter(|range| range.0 <= member).map(|_| index)
    }

    #[inline]
    pub fn contains(&self, member: i64) -> bool {
        match *self.ranges {
            [(low, high)] => low <= member && member <= high,
            _ => self.range_of(member).is_some(),
        }
    }

    fn preceding(&self) -> &[usize] {
        self.preceding.get_or_init(|| {
            let mut count = 0usize;
            let before = |&range| {
                let before = count;
                count = count.saturating_add(width(range));
                before
            };
            self.ranges.iter().map(before).collect()
        })
    }

    /// How many members are less than `member`, if it is one.
    #[inline]
    pub fn position(&self, member: i64) -> Option<usize> {
        if let [(low, high)] = *self.ranges {
            return (low <= member && member <= high).then(|| member.abs_diff(low) as usize);
        }
        let index = self.range_of(member)?;
        Some(self.preceding()[index] + member.abs_diff(self.ranges[index].0) as usize)
    }

    /// The member at a position below `len`.
    pub fn nth(&self, position: usize) -> i64 {
        if let [(low, _)] = *self.ranges {
            return low + position as i64;
        }
        let index = self.preceding().partition_point(|&before| before <= position) - 1;
        self.ranges[index].0 + (position - self.preceding()[index]) as i64
    }

    pub fn members(&self) -> impl Iterator<Item = i64> + '_ {
        self.ranges.iter().flat_map(|&(low, high)| low..=high)
    }

    /// The member nearest to 0.
    pub fn smallest_in_size(&self) -> Option<i64> {
        self.ranges.iter().map(|&(low, high)| 0.clamp(low, high)).min_by_key(|member| member.unsigned_abs())
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::of_ranges(self.ranges.iter().chain(&other.ranges).copied())
    }

    pub fn intersect(&self, other: &Self) -> Self {
        let (mut left, mut right, mut common) = (self.ranges(), other.ranges(), Ranges::new());
        while let ([a, left_rest @ ..], [b, right_rest @ ..]) = (left, right) {
            let (low, high) = (a.0.max(b.0), a.1.min(b.1));
            if low <= high {
                common.push((low, high));
            }
            if a.1 < b.1 { left = left_rest } else { right = right_rest }
        }
        Self::of_sorted(common)
    }

    fn complement(&self) -> Self {
        let (mut gaps, mut next) = (Ranges::new(), Some(NO_LOWER));
        for &(low, high) in &self.ranges {
            gaps.extend(next.filter(|&start| start < low).map(|start| (start, low - 1)));
            next = high.checked_add(1);
        }
        gaps.extend(next.map(|start| (start, NO_UPPER)));
        Self::of_sorted(gaps)
    }

    pub fn diff(&self, other: &Self) -> Self {
        self.intersect(&other.complement())
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.ranges.iter().all(|&(low, high)| other.range_of(low).is_some_and(|index| high <= other.ranges[index].1))
    }
}

fn width((low, high): (i64, i64)) -> usize {
    usize::try_from(high.abs_diff(low)).map_or(usize::MAX, |width| width.saturating_add(1))
}

/// A fixed set of any type. The empty set is always `Ints`.
#[derive(Clone, Debug)]
pub(crate) enum Set {
    Ints(IntSet),
    /// Tuples, floats, Booleans or strings, sorted, and the position of each tuple of integers.
    Listed(Vec<Value>, OnceCell<FxHashMap<IntTuple, usize>>),
    /// A range of floats.
    Interval(f64, f64),
}

impl Set {
    /// The set of fixed values in any order.
    pub fn of_values(mut values: Vec<Value>) -> Set {
        if values.iter().all(|value| matches!(value, Value::Int(_))) {
            return Set::Ints(IntSet::of_members(values.iter().filter_map(Value::as_int)));
        }
        values.sort();
        values.dedup();
        Set::Listed(values, OnceCell::new())
    }

    #[inline]
    pub fn ints(&self) -> Option<&IntSet> {
        if let Set::Ints(set) = self { Some(set) } else { None }
    }

    pub fn is_finite(&self) -> bool {
        match self {
            Set::Ints(set) => set.is_finite(),
            Set::Listed(..) => true,
            Set::Interval(..) => false,
        }
    }

    /// The number of members, or `usize::MAX` if there are more.
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Set::Ints(set) => set.len(),
            Set::Listed(members, _) => members.len(),
            Set::Interval(..) => usize::MAX,
        }
    }

    #[inline]
    pub fn position(&self, member: &Value) -> Option<usize> {
        match (self, member) {
            (Set::Ints(set), Value::Int(member)) => set.position(*member),
            (Set::Ints(set), _) => set.position(member.as_int()?),
            (Set::Listed(members, _), _) => match int_tuple(member) {
                Some(fields) => self.position_of_ints(&fields),
                None => members.binary_search(member).ok(),
            },
            (Set::Interval(..), _) => None,
        }
    }

    /// The position of a tuple of integers.
    pub fn position_of_ints(&self, fields: &[i64]) -> Option<usize> {
        let Set::Listed(members, positions) = self else { return None };
        let tuples =
            || members.iter().zip(0..).filter_map(|(member, position)| Some((int_tuple(member)?, position))).collect();
        positions.get_or_init(tuples).get(fields).copied()
    }

    pub fn contains(&self, member: &Value) -> bool {
        match (self, member) {
            (Set::Ints(set), Value::Int(member)) => set.contains(*member),
            (Set::Ints(set), Value::Float(member)) => {
                (member.fract() == 0.0 || !set.is_finite()) && set.contains(member.floor() as i64)
            }
            (Set::Interval(low, high), _) => member.as_float().is_some_and(|x| *low <= x && x <= *high),
            _ => self.position(member).is_some(),
        }
    }

    /// The member at a position below `len`, in a finite set.
    pub fn nth(&self, position: usize) -> Value {
        match self {
            Set::Ints(set) => Value::Int(set.nth(position)),
            Set::Listed(members, _) => members[position].clone(),
            Set::Interval(low, _) => Value::Float(*low),
        }
    }

    /// The members of a finite set, in order.
    pub fn members(&self) -> impl Iterator<Item = Value> + '_ {
        let listed = if let Set::Listed(members, _) = self { members.as_slice() } else { &[] };
        self.ints().into_iter().flat_map(IntSet::members).map(Value::Int).chain(listed.iter().cloned())
    }

    /// The least and greatest member of a set of numbers.
    pub fn bounds(&self) -> (f64, f64) {
        match self {
            Set::Ints(set) => set.bounds(),
            Set::Interval(low, high) => (*low, *high),
            Set::Listed(members, _) => (
                members.first().and_then(Value::as_float).unwrap_or(f64::NEG_INFINITY),
                members.last().and_then(Value::as_float).unwrap_or(f64::INFINITY),
            ),
        }
    }

    /// MiniZinc's order: that of the sorted lists of members.
    pub fn compare(&self, other: &Set) -> Ordering {
        match (self, other) {
            (Set::Ints(left), Set::Ints(right)) => compare_ranges(left.ranges(), right.ranges()),
            (Set::Interval(..), _) | (_, Set::Interval(..)) => {
                self.bounds().partial_cmp(&other.bounds()).unwrap_or(Ordering::Equal)
            }
            _ => self.members().cmp(other.members()),
        }
    }
}

fn int_tuple(value: &Value) -> Option<IntTuple> {
    if let Value::Tuple(fields) = value { fields.iter().map(Value::as_int).collect() } else { None }
}

fn compare_ranges(left: &[(i64, i64)], right: &[(i64, i64)]) -> Ordering {
    let Some(index) = left.iter().zip(right).position(|(a, b)| a != b) else { return left.len().cmp(&right.len()) };
    let (a, b) = (left[index], right[index]);
    // After the shorter range comes either nothing, or a member above the other's next one.
    let goes_on = if a.1 < b.1 { left.len() } else { right.len() } > index + 1;
    a.0.cmp(&b.0).then(if goes_on { b.1.cmp(&a.1) } else { a.1.cmp(&b.1) })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn ranges_agree_with_plain_sets() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let [a, b]: [BTreeSet<i64>; 2] =
                [(); 2].map(|()| (0..random.usize(..8)).map(|_| random.i64(-3..6)).collect());
            let [x, y] = [&a, &b].map(|set| IntSet::of_members(set.iter().copied()));
            assert!(x.union(&y).members().eq(&a | &b));
            assert!(x.intersect(&y).members().eq(&a & &b));
            assert!(x.diff(&y).members().eq(&a - &b));
            assert_eq!(x.is_subset(&y), a.is_subset(&b));
            assert_eq!(compare_ranges(x.ranges(), y.ranges()), a.cmp(&b));
            for (position, &member) in a.iter().enumerate() {
                assert_eq!((x.position(member), x.nth(position)), (Some(position), member));
            }
        }
    }
}
