//! Follows one phase of a search annotation.

use fastrand::Rng;
use huub::actions::{
    BoolInspectionActions, BrancherInitActions, ConstructionActions, DecisionActions, IntDecisionActions,
    IntInspectionActions, ReasoningContext, Trailed,
};
use huub::solver::branchers::{Brancher, Directive};
use huub::solver::{IntLitMeaning, Solver, View};

use super::choices::{Place, ValueChoice, VariableChoice};
use crate::{Constraint, Labelling, Part, Refusal};

/// The holes of a wider domain are not counted.
const COUNTED: i64 = 256;

#[derive(Clone, Debug)]
pub(super) struct Phase {
    groups: Vec<Group>,
    variable_choice: VariableChoice,
    value_choice: ValueChoice,
    /// The groups before this one are fixed.
    first_open: Trailed<usize>,
    /// The group of the last decision, and the number of conflicts until then.
    last: Option<(usize, u64)>,
    random: Rng,
}

/// An integer variable, or the 0/1 variables of a set.
#[derive(Clone, Debug)]
struct Group {
    members: Vec<View<i64>>,
    constraints: usize,
    /// Conflicts that followed a decision on this group.
    failures: u64,
}

impl Phase {
    /// Gives `solver` a phase for each labelling. `views` are its variables for those of `part`.
    pub fn add_all(
        solver: &mut Solver,
        labellings: &[Labelling],
        part: &Part,
        views: &[View<i64>],
        seed: u64,
    ) -> Result<(), Refusal> {
        let mut degrees = vec![0; views.len()];
        let in_rows = part.rows.iter().flat_map(|row| row.terms.iter().map(|term| term.0));
        in_rows.chain(part.constraints.iter().flat_map(Constraint::scope)).for_each(|index| degrees[index] += 1);
        for labelling in labellings {
            labelling.groups.iter().flatten().for_each(|&index| solver.ensure_decidable::<i64>(views[index]));
            let group = |indices: &Vec<usize>| Group {
                members: indices.iter().map(|&index| views[index]).collect(),
                constraints: indices.iter().map(|&index| degrees[index]).sum(),
                failures: 0,
            };
            let phase = Self {
                groups: labelling.groups.iter().map(group).collect(),
                variable_choice: VariableChoice::named(&labelling.variable_choice)?,
                value_choice: ValueChoice::named(&labelling.value_choice)?,
                first_open: solver.new_trailed(0),
                last: None,
                random: Rng::with_seed(seed),
            };
            solver.push_brancher(Box::new(phase));
        }
        Ok(())
    }
}

impl<C> Brancher<C> for Phase
where
    C: DecisionActions + ReasoningContext<Atom = View<bool>>,
    View<i64>: IntDecisionActions<C>,
    View<bool>: BoolInspectionActions<C>,
{
    fn decide(&mut self, context: &mut C) -> Directive {
        if let Some((group, conflicts)) = self.last {
            self.groups[group].failures += context.num_conflicts() - conflicts;
        }
        let is_open = |index: &usize| self.groups[*index].members.iter().any(|it| it.val(context).is_none());
        let mut open = (context.trailed(self.first_open)..self.groups.len()).filter(is_open).peekable();
        let Some(&first) = open.peek() else {
            self.last = None;
            return Directive::Exhausted;
        };
        let chosen = match self.variable_choice {
            VariableChoice::InputOrder => first,
            choice => {
                let scored = open.map(|index| (self.groups[index].score(choice, context, &mut self.random), index));
                scored.reduce(|best, next| if next.0 < best.0 { next } else { best }).map_or(first, |best| best.1)
            }
        };
        context.set_trailed(self.first_open, first);
        self.last = Some((chosen, context.num_conflicts()));
        let (view, meaning) = self.groups[chosen].decision(self.value_choice, context, &mut self.random);
        let literal = view.lit(context, meaning);
        if literal.val(context).is_none() {
            return Directive::Select(literal);
        }
        // The value was a hole of a domain too wide to look through.
        let above_least = view.min(context) + 1;
        Directive::Select(view.lit(context, IntLitMeaning::Less(above_least)))
    }
}

impl Group {
    /// What is left to choose from: a variable's values, or the positions of a set's undecided elements.
    fn candidates<C: ReasoningContext>(&self, context: &C) -> Candidates
    where
        View<i64>: IntInspectionActions<C>,
    {
        match self.members[..] {
            [view] => match view.bounds(context) {
                (lower, upper) if upper - lower > COUNTED => Candidates::Range(lower, upper),
                (lower, upper) => Candidates::List(
                    (lower..=upper).filter(|&it| it == lower || it == upper || view.in_domain(context, it)).collect(),
                ),
            },
            _ => Candidates::List(
                (0..).zip(&self.members).filter(|it| it.1.val(context).is_none()).map(|it| it.0).collect(),
            ),
        }
    }

    /// The least score is chosen.
    fn score<C: ReasoningContext>(&self, choice: VariableChoice, context: &C, random: &mut Rng) -> (f64, f64)
    where
        View<i64>: IntInspectionActions<C>,
    {
        let left = self.candidates(context);
        let (count, degree) = (left.count() as f64, self.constraints as f64);
        match choice {
            VariableChoice::InputOrder => (0.0, 0.0),
            VariableChoice::FirstFail => (count, 0.0),
            VariableChoice::AntiFirstFail => (-count, 0.0),
            VariableChoice::Smallest => (left.nth(0) as f64, 0.0),
            VariableChoice::Largest => (-left.nth(left.count() - 1) as f64, 0.0),
            VariableChoice::Occurrence => (-degree, 0.0),
            VariableChoice::MostConstrained => (count, -degree),
            VariableChoice::MaxRegret => ((left.nth(0) - left.nth(1.min(left.count() - 1))) as f64, 0.0),
            VariableChoice::WeightedDegree => (count / (degree + self.failures as f64).max(1.0), 0.0),
            VariableChoice::Random => (random.f64(), 0.0),
        }
    }

    fn decision<C: ReasoningContext>(
        &self,
        choice: ValueChoice,
        context: &C,
        random: &mut Rng,
    ) -> (View<i64>, IntLitMeaning)
    where
        View<i64>: IntInspectionActions<C>,
    {
        use IntLitMeaning::{Eq, GreaterEq, Less, NotEq};
        let left = self.candidates(context);
        let choice = match choice {
            ValueChoice::EitherHalf if random.bool() => ValueChoice::UpperHalf,
            other => other,
        };
        let [view] = self.members[..] else {
            let (place, meaning) = match choice {
                ValueChoice::Take(place) => (place, GreaterEq(1)),
                ValueChoice::Leave(place) => (place, Less(1)),
                ValueChoice::UpperHalf => (Place::Least, GreaterEq(1)),
                _ => (Place::Least, Less(1)),
            };
            return (self.members[left.at(place, random) as usize], meaning);
        };
        let (lower, upper) = view.bounds(context);
        let upper_half = lower + (upper - lower) / 2 + 1;
        let meaning = match choice {
            ValueChoice::Ascending | ValueChoice::Take(Place::Least) => Less(lower + 1),
            ValueChoice::Take(Place::Greatest) => GreaterEq(upper),
            ValueChoice::Take(place) => Eq(left.at(place, random)),
            ValueChoice::Leave(Place::Least) => GreaterEq(lower + 1),
            ValueChoice::Leave(Place::Greatest) => Less(upper),
            ValueChoice::Leave(place) => NotEq(left.at(place, random)),
            ValueChoice::LowerHalf | ValueChoice::EitherHalf => Less(upper_half),
            ValueChoice::UpperHalf => GreaterEq(upper_half),
            ValueChoice::FirstInterval => Less(left.first_hole().unwrap_or(upper_half)),
        };
        (view, meaning)
    }
}

/// Some values, in ascending order.
enum Candidates {
    Range(i64, i64),
    List(Vec<i64>),
}

impl Candidates {
    fn count(&self) -> i64 {
        match self {
            Self::Range(lower, upper) => upper - lower + 1,
            Self::List(values) => values.len() as i64,
        }
    }

    fn nth(&self, position: i64) -> i64 {
        match self {
            Self::Range(lower, _) => lower + position,
            Self::List(values) => values[position as usize],
        }
    }

    fn at(&self, place: Place, random: &mut Rng) -> i64 {
        let last = self.count() - 1;
        match (place, self) {
            (Place::Least, _) => self.nth(0),
            (Place::Greatest, _) => self.nth(last),
            (Place::Random, _) => self.nth(random.i64(0..=last)),
            (Place::Middle, Self::List(values)) => {
                let off_centre = |value: &i64| (2 * value - self.nth(0) - self.nth(last)).abs();
                values.iter().copied().min_by_key(off_centre).unwrap_or_default()
            }
            (Place::Median | Place::Middle, _) => self.nth(last / 2),
        }
    }

    fn first_hole(&self) -> Option<i64> {
        let Self::List(values) = self else { return None };
        values.windows(2).find(|pair| pair[1] > pair[0] + 1).map(|pair| pair[0] + 1)
    }
}
