//! Reading the annotations of the solve item.

use rewrite_engine::Term;
use spelter_frontend::{Diagnostic, Kind};
use spelter_solvers::{Branching, Labelling, Language, PrimalHeuristic, Strategy};

use super::method::{FD_SEARCHES, Method};
use super::part_reader::{Context, PartReader};
use super::parts::scalars;
use crate::builtins::{elements, is_variable, number, shape, text};

/// The MIP solver of `colgen_ph(every, seconds)`.
const DEFAULT_HEURISTIC: &str = "mip";

struct StrategyReader<'a, 'b> {
    method: &'a Method,
    master: &'a mut PartReader,
    context: &'a mut Context<'b>,
    strategy: Strategy,
}

pub(super) fn read(
    solve: Term,
    method: &Method,
    listed: &[Term],
    master: &mut PartReader,
    context: &mut Context,
) -> Result<Strategy, Diagnostic> {
    let annotations = context.store.annotations(solve).to_vec();
    let strategy = Strategy { solver: method.solver.clone(), ..Strategy::default() };
    let mut reader = StrategyReader { method, master, context, strategy };
    for annotation in annotations {
        reader.annotation(annotation)?;
    }
    for &scalar in listed {
        let group = reader.group(scalar)?;
        reader.strategy.distinct.extend(group);
    }
    Ok(reader.strategy)
}

impl StrategyReader<'_, '_> {
    fn annotation(&mut self, annotation: Term) -> Result<(), Diagnostic> {
        let Some((name, arguments)) = shape(annotation, self.context.store) else { return Ok(()) };
        let (name, arguments) = (name.to_owned(), arguments.to_vec());
        let is_followed = match name.as_str() {
            "lp_bb" | "bp" | "colgen_ph" | "colgen_propagate" => self.method.is_linear_search,
            name => !FD_SEARCHES.contains(&name) || self.method.language == Language::FiniteDomain,
        };
        match (name.as_str(), arguments.as_slice()) {
            _ if !is_followed => {
                self.ignore(annotation, &format!("\"{}\" does not follow `{name}`", self.method.solver))
            }
            ("solver" | "colgen_solver" | "colgen_merge" | "warm_start" | "warm_start_array", _) => {}
            ("lp_bb" | "bp", _) if self.strategy.branching.is_some() => {
                self.ignore(annotation, "the solve item has another branching annotation");
            }
            ("lp_bb" | "bp", &[variables, choice, rule]) => {
                let groups = scalars(&[variables], self.context.store).into_iter().map(|scalar| self.group(scalar));
                let variables = groups.collect::<Result<Vec<_>, _>>()?.concat();
                self.strategy.branching =
                    Some(Branching { rule: self.text(rule), choice: self.text(choice), variables });
            }
            ("colgen_ph", [solver @ .., every, seconds]) => {
                let solver = solver.first().map_or(DEFAULT_HEURISTIC.into(), |&solver| self.text(solver));
                let (every, seconds) =
                    (self.positive(*every, annotation)? as u64, self.positive(*seconds, annotation)?);
                self.strategy.primal_heuristic = Some(PrimalHeuristic { solver, every, seconds });
            }
            ("colgen_propagate", &[solver]) => self.strategy.propagator = Some(self.text(solver)),
            ("seq_search", &[phases]) => {
                let phases = elements(phases, self.context.store).unwrap_or_default();
                phases.into_iter().try_for_each(|phase| self.annotation(phase))?;
            }
            ("int_search" | "bool_search" | "set_search", &[variables, variable_choice, value_choice, ..]) => {
                let mut variables = elements(variables, self.context.store).unwrap_or_default();
                variables.retain(|&variable| is_variable(variable, self.context.store));
                let groups = variables.into_iter().map(|variable| self.group(variable)).collect::<Result<_, _>>()?;
                let (variable_choice, value_choice) = (self.text(variable_choice), self.text(value_choice));
                self.strategy.labelling.push(Labelling { groups, variable_choice, value_choice });
            }
            _ => self.ignore(annotation, &format!("no rule or solver reads `{name}`")),
        }
        Ok(())
    }

    /// The master variables that stand for a scalar: several for a set.
    fn group(&mut self, scalar: Term) -> Result<Vec<usize>, Diagnostic> {
        let Context { host, store, .. } = &mut *self.context;
        if host.evaluator.type_of(scalar, store) != Kind::Set {
            return Ok(vec![self.master.index(scalar, self.context)]);
        }
        let universe = host.evaluator.domain(scalar, store);
        let elements = elements(universe, store).unwrap_or_default();
        let elements: Vec<f64> = elements.into_iter().filter_map(|element| number(element, store)).collect();
        let members = elements.into_iter().map(|element| host.member(scalar, element as i64, store));
        let members = members.collect::<Result<Vec<Term>, _>>()?;
        Ok(members.into_iter().map(|member| self.master.index(member, self.context)).collect())
    }

    fn text(&self, term: Term) -> String {
        text(term, self.context.store).unwrap_or_default().to_owned()
    }

    fn positive(&self, term: Term, annotation: Term) -> Result<f64, Diagnostic> {
        number(term, self.context.store).filter(|&value| value > 0.0).ok_or_else(|| {
            let at = self.context.store.location(annotation);
            let message = "the number of nodes and the seconds of `colgen_ph` must be above 0";
            self.context.host.diagnostic(at, message).with_help("for example `colgen_ph(100, 10)`")
        })
    }

    fn ignore(&mut self, annotation: Term, reason: &str) {
        let Context { host, store, .. } = &mut *self.context;
        let message = format!("this annotation has no effect: {reason}");
        host.say(host.diagnostic(store.location(annotation), message).warning());
    }
}
