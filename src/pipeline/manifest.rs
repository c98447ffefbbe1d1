//! The format of `pipeline.toml`.

use std::ops::Range;

use serde::Deserialize;
use spelter_frontend::Diagnostic;
use toml::Spanned;

/// The only version of the format so far.
const VERSION: i64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Manifest {
    version: Option<i64>,
    #[serde(default)]
    stage: Vec<StageEntry>,
}

/// Read alone, since a later version may have fields that this one refuses.
#[derive(Deserialize)]
struct Versioned {
    version: Option<Spanned<i64>>,
}

/// One `[[stage]]` table.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StageEntry {
    pub name: Spanned<String>,
    #[serde(default)]
    pub about: String,
    pub rules: Vec<Spanned<String>>,
    #[serde(default)]
    pub parts: Parts,
    pub when: Option<Vec<String>>,
    pub unless: Option<Spanned<String>>,
    pub saturate: Option<Saturation>,
}

/// What a stage is run on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Parts {
    /// The whole model at once.
    #[default]
    Whole,
    /// The master and each block, alone.
    Each,
    /// Each part whose solver takes linear rows.
    Linear,
    /// Each part whose solver is a finite-domain one.
    #[serde(rename = "fd")]
    FiniteDomain,
    /// Nothing: it serves as another stage's `unless`.
    None,
}

/// The cost and the limits of a saturation stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Saturation {
    pub cost: Cost,
    /// How many nodes the e-graph of one expression may have.
    pub nodes: usize,
    /// How often all rules are tried.
    pub iterations: usize,
    /// How many operators and leaves an expression may have.
    pub size: usize,
    /// How many nodes the e-graphs of all expressions may have together.
    pub total: usize,
}

impl Default for Saturation {
    fn default() -> Self {
        Saturation { cost: Cost::LinearSize, nodes: 500, iterations: 6, size: 40, total: 4000 }
    }
}

/// What a saturation stage makes least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Cost {
    /// An estimate of the variables and rows after linearisation.
    LinearSize,
    /// The number of operators and leaves.
    TermSize,
}

/// Reads the stages of the pipeline in `text`, which is the file `name`.
pub(super) fn parse(name: &str, text: &str) -> Result<Vec<StageEntry>, Diagnostic> {
    let error = |span: Range<usize>, message: String| Diagnostic::in_text(name, text, span, message);
    let manifest = toml::from_str::<Manifest>(text);
    if !manifest.as_ref().is_ok_and(|manifest| manifest.version == Some(VERSION))
        && let Ok(Versioned { version: Some(version) }) = toml::from_str(text)
        && *version.get_ref() != VERSION
    {
        let message = format!("this pipeline has version {}, but Spelter reads version {VERSION}", version.get_ref());
        return Err(error(version.span(), message).with_help("`spelter rules export DIR` writes a current one"));
    }
    let manifest = manifest.map_err(|cause| {
        error(cause.span().unwrap_or(0..0), cause.message().to_owned())
            .with_help("docs/rules.md describes the format of a pipeline")
    })?;
    for (index, stage) in manifest.stage.iter().enumerate() {
        let name = stage.name.get_ref();
        if name.is_empty() || name.contains('=') {
            return Err(error(stage.name.span(), "a stage needs a name, with no `=` in it".into()));
        }
        if manifest.stage[..index].iter().any(|earlier| earlier.name.get_ref() == name) {
            return Err(error(stage.name.span(), format!("there are two stages named `{name}`"))
                .with_help("`--to` and `--rules` pick a stage by its name, so give each its own"));
        }
    }
    Ok(manifest.stage)
}
