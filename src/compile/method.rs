//! Which solver gets the model: what the solve item names, or else the default.

use rewrite_engine::{Location, Store, Term, View};
use spelter_frontend::{Diagnostic, Kind};
use spelter_solvers::{Language, Registry, Role};

use super::parts::Parts;
use crate::builtins::{Comparison, ModelHost, is_variable, shape, text, walk};

pub(super) const FD_SEARCHES: [&str; 4] = ["int_search", "bool_search", "set_search", "seq_search"];

/// Our own branch-and-bound, and the default master.
pub(super) const LP: &str = "lp";

pub(super) struct Method {
    /// The master if there are blocks, and otherwise the solver of the whole model.
    pub solver: String,
    /// The annotation that named it.
    pub location: Option<Location>,
    /// What the master is lowered to.
    pub language: Language,
    /// Whether the search is our own, which follows `lp_bb` and `bp`.
    pub is_linear_search: bool,
}

/// The solve item of a master.
pub(super) fn solve_item(items: &[Term], store: &Store) -> Option<Term> {
    items.iter().copied().find(|&item| matches!(shape(item, store), Some(("solve", [_]))))
}

impl Method {
    pub fn choose(
        parts: &Parts,
        registry: &Registry,
        host: &mut ModelHost,
        store: &mut Store,
    ) -> Result<Self, Diagnostic> {
        let solve =
            solve_item(&parts.master, store).ok_or_else(|| Diagnostic::new("the rules removed the solve item"))?;
        let annotations = store.annotations(solve).to_vec();
        let require =
            |name: &str, role, at| registry.require(name, role).map_err(|refusal| host.diagnostic(at, refusal.0));
        for block in &parts.blocks {
            require(&block.solver, Role::Pricer, block.location)?;
        }
        let (mut master, mut whole) = (None, None);
        for &annotation in &annotations {
            let Some((name, role)) = named_solver(annotation, store) else { continue };
            let named = Some((name.to_owned(), store.location(annotation)));
            require(name, role, store.location(annotation))?;
            match role {
                Role::Master => master = named,
                Role::Whole => whole = named,
                _ => {}
            }
        }
        let has = |names: &[&str], store: &Store| {
            annotations
                .iter()
                .any(|&annotation| shape(annotation, store).is_some_and(|(name, _)| names.contains(&name)))
        };
        let has_blocks = !parts.blocks.is_empty();
        let (solver, location) = match (whole, master) {
            (Some((_, at)), _) if has_blocks => {
                let message = "this model is decomposed already, so it cannot be given whole to one solver";
                return Err(host.diagnostic(at, message).with_help("solve the model that it was made from"));
            }
            (Some(whole), master) => {
                let message = format!("the whole model goes to \"{}\", so its decomposition is not used", whole.0);
                master.into_iter().for_each(|(_, at)| host.say(host.diagnostic(at, &message).note()));
                whole
            }
            (None, Some(master)) if has_blocks => master,
            (None, Some((name, at))) => {
                let message = "the model has no blocks, so it is solved without column generation";
                host.say(host.diagnostic(at, message).with_help("see `colgen_subproblem_constraint`").warning());
                let is_usable = registry.require(&name, Role::Whole).is_ok() && !has(&["lp_bb", "bp"], store);
                (if is_usable { name } else { LP.into() }, at)
            }
            (None, None) if has_blocks || has(&["lp_bb", "bp"], store) => (LP.into(), None),
            (None, None) => {
                let is_satisfaction = matches!(shape(store.arguments(solve)[0], store), Some(("satisfy", _)));
                let suits_fd = is_satisfaction || has(&FD_SEARCHES, store) || !is_linear(&parts.master, store);
                (
                    if suits_fd && !has_floats(&parts.master, host, store) { "fd" } else { "mip" }.into(),
                    store.location(solve),
                )
            }
        };
        let language = if has_blocks { Language::Linear } else { registry.language(&solver) };
        Ok(Method { is_linear_search: has_blocks || solver == LP, solver, location, language })
    }
}

/// The solver or branching rule that an annotation of the solve item names, and its role.
fn named_solver(annotation: Term, store: &Store) -> Option<(&str, Role)> {
    let (name, role) = match shape(annotation, store)? {
        ("solver", &[name]) => (name, Role::Whole),
        ("colgen_solver", &[name]) => (name, Role::Master),
        ("colgen_ph", &[name, _, _]) => (name, Role::Mip),
        ("colgen_propagate", &[name]) => (name, Role::Propagator),
        ("lp_bb" | "bp", &[_, _, rule]) => (rule, Role::Branching),
        _ => return None,
    };
    Some((text(name, store)?, role))
}

fn is_linear(items: &[Term], store: &mut Store) -> bool {
    items.iter().all(|&item| match shape(item, store) {
        Some(("constraint", &[constraint])) => is_linear_constraint(constraint, store),
        Some(("solve", &[goal])) => {
            store.arguments(goal).iter().all(|&objective| crate::builtins::is_linear(objective, store))
        }
        _ => true,
    })
}

fn is_linear_constraint(constraint: Term, store: &mut Store) -> bool {
    match shape(constraint, store) {
        Some(("lazy" | "/\\", inner)) => {
            let operands = inner.to_vec();
            operands.iter().all(|&operand| is_linear_constraint(operand, store))
        }
        Some(("!=", _)) => false,
        Some(("false", _)) | None => true,
        Some(_) => Comparison::of(constraint, store).is_some_and(|comparison| comparison.left.is_linear(store)),
    }
}

fn has_floats(items: &[Term], host: &mut ModelHost, store: &mut Store) -> bool {
    let (mut has_floats, mut variables) = (false, Vec::new());
    let all = super::conjunction(items, store);
    walk(all, store, |term| {
        has_floats |= matches!(store.view(term), View::Float(value) if value.is_finite());
        has_floats |= matches!(shape(term, store), Some(("float" | "/", _)));
        variables.extend(is_variable(term, store).then_some(term));
        !has_floats
    });
    has_floats || variables.into_iter().any(|variable| host.evaluator.type_of(variable, store) == Kind::Float)
}
