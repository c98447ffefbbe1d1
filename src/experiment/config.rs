//! A configuration: a table of the plan, read as options of `spelter solve`.
//!
//! The table becomes a command line, which the command's own parser checks. So a new option needs no work here.

use std::collections::BTreeMap;
use std::time::Duration;

use clap::{Arg, Args, Command, FromArgMatches};
use toml::{Spanned, Value};

use super::plan::Text;
use crate::arguments::SolveArguments;
use crate::{Diagnostic, Error, Options};

pub(super) type Entries = BTreeMap<Spanned<String>, Spanned<Value>>;

pub(crate) struct Config {
    pub name: String,
    /// The options, as the words of a command line.
    pub words: Vec<String>,
    /// Paths in here are relative to the plan.
    pub options: Options,
    pub time_limit: Duration,
    pub seeds: Vec<u64>,
    /// Points at the configuration in the plan.
    place: Diagnostic,
}

impl Config {
    pub(super) fn read(
        name: &Spanned<String>,
        defaults: &Entries,
        own: &Entries,
        seeds: &[u64],
        text: &Text,
    ) -> Result<Config, Diagnostic> {
        let command = SolveArguments::augment_args(Command::new("solve"));
        let mut words = Vec::new();
        let mut own_seed = false;
        for (key, value) in defaults.iter().chain(own) {
            let (option, setting) = find_option(&command, key, value.get_ref(), text)?;
            own_seed |= option.get_id() == "seed";
            spell(option, &setting, &mut words).map_err(|message| text.error(value.span(), message))?;
            parse(&words).map_err(|message| text.error(value.span(), message))?;
        }
        let options = parse(&words).map_err(|message| text.error(name.span(), message))?;
        let Some(time_limit) = options.time_limit else {
            let missing = text.error(name.span(), "every run needs a time limit");
            return Err(missing.with_help("add `time_limit = \"20s\"` at the top of the plan"));
        };
        let seeds = if own_seed { vec![options.seed] } else { seeds.to_vec() };
        let place = text.error(name.span(), format!("the configuration `{}` cannot run", name.get_ref()));
        Ok(Config { name: name.get_ref().clone(), words, options, time_limit, seeds, place })
    }

    /// Turns an error that this configuration's options led to into bad input that names it.
    pub(super) fn blame(&self, error: Error) -> Error {
        match error {
            Error::Usage(message) => self.place.clone().with_help(message).into(),
            other => other,
        }
    }
}

/// The options that `words` stand for.
pub(super) fn parse(words: &[String]) -> Result<Options, String> {
    let command = SolveArguments::augment_args(Command::new("solve")).args_override_self(true);
    let line = ["solve", "model"].into_iter().chain(words.iter().map(String::as_str));
    let parsed = command.try_get_matches_from(line).and_then(|matches| SolveArguments::from_arg_matches(&matches));
    let first_line =
        |error: clap::Error| error.to_string().lines().next().unwrap_or_default().replacen("error: ", "", 1);
    Ok(parsed.map_err(first_line)?.options())
}

/// The option that `key` names, and what to set it to: `aggregate = false` means `no_aggregate = true`.
fn find_option<'a>(
    command: &'a Command,
    key: &Spanned<String>,
    value: &Value,
    text: &Text,
) -> Result<(&'a Arg, Value), Diagnostic> {
    let options = || command.get_arguments().filter(|option| option.get_long().is_some() && !option.is_hide_set());
    let find = |name: &str| {
        options().find(|option| {
            option.get_long() == Some(name)
                || option.get_short().is_some_and(|short| short.to_string() == name)
                || option.get_all_aliases().is_some_and(|aliases| aliases.contains(&name))
        })
    };
    let name = key.get_ref().replace('_', "-");
    match (find(&name), find(&format!("no-{name}")), value) {
        (Some(option), ..) if option.get_id() == "report" => {
            Err(text.error(key.span(), "every run would write the same report; the experiment writes its own"))
        }
        (Some(option), ..) => Ok((option, value.clone())),
        (None, Some(opposite), Value::Boolean(on)) => Ok((opposite, Value::Boolean(!on))),
        _ => {
            let names = options().filter_map(Arg::get_long);
            let nearest = names.min_by_key(|known| strsim::damerau_levenshtein(known, &name)).unwrap_or_default();
            let help = format!("the nearest is `{}`; `spelter solve --help` lists them", nearest.replace('-', "_"));
            Err(text.error(key.span(), format!("`{}` is not an option of `solve`", key.get_ref())).with_help(help))
        }
    }
}

/// Adds the words that set `option` to `value`.
fn spell(option: &Arg, value: &Value, words: &mut Vec<String>) -> Result<(), String> {
    let name = option.get_long().unwrap_or_default();
    let plain = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let repeats = matches!(option.get_action(), clap::ArgAction::Append);
    match value {
        Value::Boolean(on) if !option.get_action().takes_values() => words.extend(on.then(|| format!("--{name}"))),
        _ if !option.get_action().takes_values() => return Err("expected `true` or `false`".into()),
        Value::Array(items) if repeats => items.iter().try_for_each(|item| spell(option, item, words))?,
        Value::Table(pairs) if repeats => {
            words.extend(pairs.iter().map(|(key, value)| format!("--{name}={key}={}", plain(value))));
        }
        Value::String(_) | Value::Integer(_) | Value::Float(_) => words.push(format!("--{name}={}", plain(value))),
        _ => return Err("expected a string or a number".into()),
    }
    Ok(())
}
