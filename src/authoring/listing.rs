//! `spelter rules list`.

use rewrite_engine::{Program, Rule};

use super::Selection;
use crate::Error;

/// The selected rules by stage and file, in the order in which they are tried, each with its comment.
pub(crate) fn list(selection: &Selection, only: &[String]) -> Result<String, Error> {
    for name in only {
        selection.pipeline.position(name)?;
    }
    let mut text = String::new();
    for stage in selection.stages.iter().filter(|stage| only.is_empty() || only.contains(&stage.name)) {
        let program = stage.program()?;
        let selected = selection.selects(&program);
        text += format!("{}: {}", stage.name, stage.about).trim_end_matches([':', ' ']);
        text += "\n";
        for rules in program.rules.chunk_by(|a, b| a.file == b.file).filter(|rules| selected[rules[0].file]) {
            text += &format!("\n  {}\n", program.files[rules[0].file].name);
            text.extend(rules.iter().map(|rule| entry(rule, &program)));
        }
        text += "\n";
    }
    Ok(text)
}

fn entry(rule: &Rule, program: &Program) -> String {
    let source = &program.files[rule.file].text[rule.head.span.start.min(rule.span.end)..rule.head.span.end];
    let head = source.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut text = format!("  {:>4}  {:<30} {head}\n", rule.line, rule.name.as_deref().unwrap_or("(no name)"));
    text.extend(rule.doc.lines().map(|line| format!("          % {line}\n")));
    text
}
