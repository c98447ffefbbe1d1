//! Indexes term rules by functor, then by the functor of the argument that tells most of them apart.

use rustc_hash::FxHashMap;

use crate::code::{Procedure, Procedures};

/// The terms that a rule can match.
pub(super) enum Scope {
    /// Those of one procedure, with the key that each argument must have.
    Procedure(u32, Vec<Option<u32>>),
    /// Any compound term or variable.
    Any,
    /// Any term with annotations.
    Annotated,
}

#[derive(Default)]
pub(super) struct Dispatch {
    /// By the number of the term rule.
    scopes: Vec<Scope>,
}

impl Dispatch {
    pub fn add(&mut self, scope: Scope) {
        self.scopes.push(scope);
    }

    pub fn fill(&self, table: &mut Procedures) {
        let mut own: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
        let mut general = Vec::new();
        for (rule, scope) in (0..).zip(&self.scopes) {
            match scope {
                Scope::Procedure(procedure, _) => own.entry(*procedure).or_default().push(rule),
                Scope::Any | Scope::Annotated => general.push(rule),
            }
        }
        let needs_annotations = |rule: &u32| matches!(self.scopes[*rule as usize], Scope::Annotated);
        for (index, procedure) in (0..).zip(&mut table.all) {
            let mut rules = own.remove(&index).unwrap_or_default();
            rules.extend(general.iter().filter(|rule| index != Procedures::LITERALS || needs_annotations(rule)));
            rules.sort_unstable();
            procedure.inert = procedure.builtin.is_none() && !procedure.memo && rules.iter().all(needs_annotations);
            self.index(procedure, rules);
        }
    }

    fn keys(&self, rule: u32) -> &[Option<u32>] {
        match &self.scopes[rule as usize] {
            Scope::Procedure(_, keys) => keys,
            Scope::Any | Scope::Annotated => &[],
        }
    }

    fn index(&self, procedure: &mut Procedure, mut rules: Vec<u32>) {
        let key = |rule: u32, position: usize| self.keys(rule).get(position).copied().flatten();
        let distinct_keys = |position: usize| {
            let mut keys: Vec<u32> = rules.iter().filter_map(|&rule| key(rule, position)).collect();
            keys.sort_unstable();
            keys.dedup();
            (position, keys)
        };
        let arity = rules.iter().map(|&rule| self.keys(rule).len()).max().unwrap_or(0);
        if let Some((position, keys)) = (0..arity).rev().map(distinct_keys).max_by_key(|(_, keys)| keys.len()) {
            procedure.switch = position;
            procedure.cases = keys.into_iter().map(|key| (key, Vec::new())).collect();
            for &rule in &rules {
                match key(rule, position).map(|key| procedure.cases.partition_point(|case| case.0 < key)) {
                    Some(case) => procedure.cases[case].1.push(rule),
                    None => procedure.cases.iter_mut().for_each(|case| case.1.push(rule)),
                }
            }
            rules.retain(|&rule| key(rule, position).is_none());
        }
        procedure.otherwise = rules;
    }
}
