//! From a [`Program`] to [`Code`].

mod body;
mod declarations;
mod dispatch;
mod heads;
mod patterns;
mod variables;

use crate::code::{Code, Procedures};
use crate::{Host, LoadError, Program, RuleKind, Store};

use dispatch::Dispatch;

pub(crate) fn compile(program: &Program, store: &mut Store, host: &dyn Host) -> Result<Code, LoadError> {
    let mut code = Code {
        procedures: Procedures::new(),
        term_rules: Vec::new(),
        projections: Vec::new(),
        uses_context: false,
        propagates: false,
    };
    declarations::apply_pragmas(program, store, &mut code.procedures)?;
    declarations::link_builtins(program, store, host, &mut code.procedures)?;
    let mut dispatch = Dispatch::default();
    for (number, rule) in program.rules.iter().enumerate().filter(|(_, rule)| rule.kind != RuleKind::Equivalence) {
        code.propagates |= rule.kind == RuleKind::Propagate;
        code.uses_context |= code.propagates || rule.context.is_some();
        heads::compile_rule(rule, number as u32, store, &mut code, &mut dispatch)
            .map_err(|mistake| mistake.in_file(&program.files[rule.file]))?;
    }
    dispatch.fill(&mut code.procedures);
    Ok(code)
}
