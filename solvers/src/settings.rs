//! What the caller may choose about a solve, apart from the model.

use crate::{Refusal, Stop};

/// The options of one solve.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The time limit and the interrupt flag.
    pub stop: Stop,
    /// At least 1. The answer does not depend on it.
    pub threads: usize,
    /// For the back ends' random choices.
    pub seed: u64,
    /// Report every solution of a satisfaction problem, and not only the first.
    pub all_solutions: bool,
    /// Which means of speed are in use.
    pub switches: Switches,
    /// Solve the root relaxation to the end, and do not search.
    pub root_only: bool,
    /// The most cells in a knapsack's table. A larger knapsack gets a coarser table, and more search.
    pub knapsack_table: usize,
}

impl Default for Settings {
    fn default() -> Self {
        let (stop, switches) = Default::default();
        Self { stop, threads: 1, seed: 0, all_solutions: false, switches, root_only: false, knapsack_table: 1 << 24 }
    }
}

macro_rules! switches {
    ($($variant:ident $name:literal $about:literal,)*) => {
        /// A means of speed that can be turned off, to measure it. None changes an optimum.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Switch {
            $(#[doc = $about] $variant,)*
        }

        impl Switch {
            /// Every switch.
            pub const ALL: &[Switch] = &[$(Switch::$variant,)*];

            /// The name to set it by.
            pub fn name(self) -> &'static str {
                match self { $(Switch::$variant => $name,)* }
            }

            /// One line on what it does.
            pub fn about(self) -> &'static str {
                match self { $(Switch::$variant => $about,)* }
            }
        }
    };
}

switches! {
    ManyColumns "many_columns" "Take many varied columns from each pricing call",
    ColumnPool "column_pool" "Price the columns found earlier before calling a pricer",
    StaleColumns "stale_columns" "Remove columns from the master that have long been out of use",
    Smoothing "smoothing" "Price at a self-adjusting mix of the master's duals and the best duals so far",
    FirstDuals "first_duals" "Begin smoothing at the duals of the compact linear program",
    Exchanges "exchanges" "Bound a large root with exchanges of items for smaller ones, which steady its duals",
    PenaltyStart "penalty_start" "Try the true costs with a penalty on artificial variables before a pure phase 1",
    EarlyStop "early_stop" "End column generation once the rounded Lagrangian bound can rise no further",
    BlockBounds "block_bounds" "Pass bounds from the master's rows into the blocks",
    HeuristicPricing "heuristic_pricing" "Price heuristically before pricing exactly",
    RelaxedColumns "relaxed_columns" "Take a cheap bound from a pricer's relaxation before pricing exactly",
    Diving "diving" "Dive for solutions, with limited discrepancy",
    LocalSearch "local_search" "Walk among the columns that waste little, for most of a solution to dive from",
    ExactCover "exact_cover" "Where few columns waste little, search them for an exact cover by belief propagation",
    BestFirst "best_first" "After each plunge go to the node with the best bound, and not the deepest",
    Pseudocosts "pseudocosts" "Choose the branching variable by the gains of earlier branches",
    KeptBases "kept_bases" "Start each node from its parent's basis",
    ParallelPricing "parallel_pricing" "Price the blocks on all threads",
}

/// The state of every [`Switch`]. By default all are on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Switches {
    off: u64,
}

impl Switches {
    /// Whether `switch` is on.
    pub fn is_on(self, switch: Switch) -> bool {
        self.off & (1 << switch as u32) == 0
    }

    /// Turns `switch` on or off.
    pub fn set(&mut self, switch: Switch, on: bool) {
        let bit = 1 << switch as u32;
        self.off = if on { self.off & !bit } else { self.off | bit };
    }

    /// Turns the switch called `name` on or off. The refusal of an unknown name lists the known ones.
    pub fn set_by_name(&mut self, name: &str, on: bool) -> Result<(), Refusal> {
        let Some(&switch) = Switch::ALL.iter().find(|switch| switch.name() == name.replace('-', "_")) else {
            let names: Vec<_> = Switch::ALL.iter().map(|switch| switch.name()).collect();
            let hint = crate::registry::suggestion(name, &names);
            return Err(Refusal(format!("there is no switch \"{name}\"{hint}; the switches are {}", names.join(", "))));
        };
        self.set(switch, on);
        Ok(())
    }
}
