//! How to choose among variables to branch on.

use rustc_hash::FxHashMap;

use crate::tolerance::{GAP, fractionality};
use crate::{Branching, Refusal};

/// A variable that can be branched on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    Master(usize),
    Own { block: usize, own: usize },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    MostFractional,
    First,
    Pseudocost,
}

impl Choice {
    const NAMES: [(&str, Choice); 4] = [
        ("most_frac", Self::MostFractional),
        ("most_frac_master", Self::MostFractional),
        ("input_order", Self::First),
        ("pseudocost", Self::Pseudocost),
    ];

    /// What the annotation asks for. A user's rule may have choices of its own.
    pub fn of(asked: Option<&Branching>) -> Result<Self, Refusal> {
        let Some(Branching { choice, rule, .. }) = asked else { return Ok(Self::Pseudocost) };
        match Self::NAMES.iter().find(|known| known.0 == choice) {
            Some(known) => Ok(known.1),
            None if ["std_split", "special_split", "generic_split", "condition_split"].contains(&rule.as_str()) => {
                let names = Self::NAMES.map(|known| known.0).join(", ");
                Err(Refusal(format!("{rule} has no choice \"{choice}\"; these would do: {names}")))
            }
            None => Ok(Self::Pseudocost),
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn or(self, default: f64) -> f64 {
        if self.count == 0.0 { default } else { self.sum / self.count }
    }
}

/// The mean gain in the bound for each unit that a variable was moved, up and down.
pub struct Pseudocosts {
    choice: Choice,
    by_subject: FxHashMap<Subject, [Mean; 2]>,
    overall: [Mean; 2],
}

fn distances(value: f64) -> [f64; 2] {
    [value.floor() + 1.0 - value, value - value.floor()]
}

impl Pseudocosts {
    pub fn new(choice: Choice) -> Self {
        Self { choice, by_subject: FxHashMap::default(), overall: Default::default() }
    }

    /// Notes the `gain` of child number `side` of a split at `value`.
    pub fn record(&mut self, subject: Subject, value: f64, side: usize, gain: f64) {
        let rate = gain.max(0.0) / distances(value)[side].max(GAP);
        for mean in [&mut self.by_subject.entry(subject).or_default()[side], &mut self.overall[side]] {
            *mean = Mean { sum: mean.sum + rate, count: mean.count + 1.0 };
        }
    }

    /// The greater, the better to branch on.
    pub fn score(&self, subject: Subject, value: f64) -> f64 {
        match self.choice {
            Choice::First => 0.0,
            Choice::MostFractional => fractionality(value),
            Choice::Pseudocost => {
                let known = self.by_subject.get(&subject).copied().unwrap_or_default();
                let gain = |side: usize| known[side].or(self.overall[side].or(1.0)).max(GAP) * distances(value)[side];
                gain(0) * gain(1)
            }
        }
    }
}

/// The first of the candidates with the greatest key.
pub fn first_best<K: PartialOrd, T>(candidates: impl IntoIterator<Item = (K, T)>) -> Option<T> {
    candidates.into_iter().reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|best| best.1)
}
