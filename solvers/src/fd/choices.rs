//! MiniZinc's names for the choices of a search.

use crate::Refusal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum VariableChoice {
    InputOrder,
    FirstFail,
    AntiFirstFail,
    Smallest,
    Largest,
    Occurrence,
    MostConstrained,
    MaxRegret,
    WeightedDegree,
    Random,
}

/// Which value of a domain a decision is about. In a set it is an element that is still undecided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Least,
    Greatest,
    Median,
    /// Nearest to the mean of the bounds.
    Middle,
    Random,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ValueChoice {
    /// Values in ascending order: for a set, an element is first left out.
    Ascending,
    Take(Place),
    Leave(Place),
    LowerHalf,
    UpperHalf,
    EitherHalf,
    /// The first run of consecutive values, or the lower half if there is one run.
    FirstInterval,
}

const VARIABLE_CHOICES: &[(&str, VariableChoice)] = &[
    ("input_order", VariableChoice::InputOrder),
    ("first_fail", VariableChoice::FirstFail),
    ("anti_first_fail", VariableChoice::AntiFirstFail),
    ("smallest", VariableChoice::Smallest),
    ("largest", VariableChoice::Largest),
    ("occurrence", VariableChoice::Occurrence),
    ("most_constrained", VariableChoice::MostConstrained),
    ("max_regret", VariableChoice::MaxRegret),
    ("dom_w_deg", VariableChoice::WeightedDegree),
    ("impact", VariableChoice::WeightedDegree),
    ("random_order", VariableChoice::Random),
];

const VALUE_CHOICES: &[(&str, ValueChoice)] = &[
    ("indomain", ValueChoice::Ascending),
    ("indomain_min", ValueChoice::Take(Place::Least)),
    ("indomain_max", ValueChoice::Take(Place::Greatest)),
    ("indomain_median", ValueChoice::Take(Place::Median)),
    ("indomain_middle", ValueChoice::Take(Place::Middle)),
    ("indomain_random", ValueChoice::Take(Place::Random)),
    ("indomain_split", ValueChoice::LowerHalf),
    ("indomain_reverse_split", ValueChoice::UpperHalf),
    ("indomain_split_random", ValueChoice::EitherHalf),
    ("indomain_interval", ValueChoice::FirstInterval),
    ("outdomain_min", ValueChoice::Leave(Place::Least)),
    ("outdomain_max", ValueChoice::Leave(Place::Greatest)),
    ("outdomain_median", ValueChoice::Leave(Place::Median)),
    ("outdomain_random", ValueChoice::Leave(Place::Random)),
];

impl VariableChoice {
    pub fn named(name: &str) -> Result<Self, Refusal> {
        look_up(VARIABLE_CHOICES, name, "variable")
    }
}

impl ValueChoice {
    pub fn named(name: &str) -> Result<Self, Refusal> {
        look_up(VALUE_CHOICES, name, "value")
    }
}

fn look_up<T: Copy>(choices: &[(&str, T)], name: &str, kind: &str) -> Result<T, Refusal> {
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
        let hint = crate::registry::suggestion(name, &names);
        Refusal(format!("unknown choice of {kind} \"{name}\"{hint}; these would do: {}", names.join(", ")))
    })
}
