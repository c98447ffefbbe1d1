//! Finds the mistakes in a plan that would make every run of a configuration or of a model fail.
//!
//! A fault in one data file is no such mistake: it becomes that run's result.

use std::time::Duration;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use spelter_solvers::{Registry, Role, Stop};

use super::config::Config;
use super::hashes::rooted;
use super::instances::Instance;
use super::plan::Plan;
use crate::pipeline::Pipeline;
use crate::run::Source;
use crate::{Error, Options, Problem};

/// A model that takes longer to load is given the benefit of the doubt.
const PATIENCE: Duration = Duration::from_secs(2);

/// A model is at fault if it loads with none of this many data files.
const TRIES: usize = 3;

/// The solve annotations whose first argument, if it is a string, names a solver.
const SOLVER_ANNOTATIONS: [(&str, Role); 3] =
    [("colgen_solver", Role::Master), ("colgen_ph", Role::Mip), ("solver", Role::Whole)];

pub(super) fn check(plan: &Plan, registry: &Registry) -> Result<(), Error> {
    let mut by_model = IndexMap::<&str, Vec<&Instance>>::new();
    plan.instances.iter().for_each(|instance| by_model.entry(&instance.files[0]).or_default().push(instance));
    let mut loaded = FxHashSet::default();
    for config in &plan.configs {
        let options = rooted(&config.options, &plan.folder);
        check_solver_names(config, registry).map_err(|error| config.blame(error))?;
        Pipeline::load(&options)?.check()?;
        let Options { annotate, data_text, include, pipeline, .. } = &config.options;
        if loaded.insert((annotate, data_text, include, pipeline)) {
            by_model.values().try_for_each(|instances| check_model(plan, instances, &options, registry))?;
        }
    }
    Ok(())
}

fn check_solver_names(config: &Config, registry: &Registry) -> Result<(), Error> {
    let annotated = config.options.annotate.iter().flat_map(|text| text.split("::")).filter_map(|annotation| {
        let (head, arguments) = annotation.split_once('(')?;
        let (_, role) = SOLVER_ANNOTATIONS.into_iter().find(|(name, _)| *name == head.trim())?;
        let (name, rest) = arguments.trim_start().strip_prefix('"')?.split_once('"')?;
        rest.trim_start().starts_with([')', ',']).then_some((name, role))
    });
    let mut named = annotated.chain(config.options.solver.as_deref().map(|name| (name, Role::Whole)));
    named.try_for_each(|(name, role)| registry.require(name, role)).map_err(|refusal| Error::Usage(refusal.0))
}

fn check_model(plan: &Plan, instances: &[&Instance], options: &Options, registry: &Registry) -> Result<(), Error> {
    let mut first_error = None;
    for instance in instances.iter().take(TRIES) {
        let mut data: Vec<_> = instance.files.iter().map(|file| plan.folder.join(file)).collect();
        let problem = Problem { model: data.remove(0), data, options: options.clone(), registry: registry.clone() };
        match Source::load(&problem, &Stop::default().within(PATIENCE)) {
            Ok(_) | Err(Error::Stopped) => return Ok(()),
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    first_error.map_or(Ok(()), Err)
}
