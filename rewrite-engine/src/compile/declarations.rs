//! Pragmas, and the built-ins that rules call.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::builtins::{self, Builtin};
use crate::code::Procedures;
use crate::syntax::Mistake;
use crate::{Expr, ExprKind, Host, LoadError, Pragma, Program, Store, Symbol};

/// The most arguments that a host is asked about, beyond those that a call gives.
const MOST_ARGUMENTS: usize = 8;

pub(super) fn apply_pragmas(program: &Program, store: &mut Store, table: &mut Procedures) -> Result<(), LoadError> {
    // AC operators first, so that the others can be checked against them.
    let (ac, others): (Vec<_>, Vec<_>) = program.pragmas.iter().partition(|pragma| pragma.name == "ac");
    ac.into_iter().chain(others).try_for_each(|pragma| {
        apply_pragma(pragma, store, table).map_err(|mistake| mistake.in_file(&program.files[pragma.file]))
    })
}

fn apply_pragma(pragma: &Pragma, store: &mut Store, table: &mut Procedures) -> Result<(), Mistake> {
    match &*pragma.name {
        "ac" => match pragma.arguments.iter().map(Expr::as_app).collect::<Vec<_>>()[..] {
            [Some(("[]" | "[|]" | "::", []))] => {
                return Err(Mistake::new(&pragma.span, "the syntax of lists and annotations cannot be made AC"));
            }
            [Some((name, []))] => {
                let functor = store.symbol(name);
                store.declare_ac(functor);
            }
            _ => return Err(Mistake::new(&pragma.span, "this pragma takes one name").help("write `pragma ac(name).`")),
        },
        "opaque" => {
            let (functor, arity) = signature(pragma, store)?;
            table.entry(functor, arity).lazy_from = Some(0);
        }
        "memo" => {
            let (functor, arity) = signature(pragma, store)?;
            table.entry(functor, arity).memo = true;
        }
        "test" | "doc" => {}
        other => {
            return Err(Mistake::new(&pragma.span, format!("unknown pragma `{other}`"))
                .help("the pragmas are ac, doc, memo, opaque and test"));
        }
    }
    Ok(())
}

/// The `name/arity` of a pragma.
fn signature(pragma: &Pragma, store: &mut Store) -> Result<(Symbol, usize), Mistake> {
    if let [argument] = &pragma.arguments[..]
        && let Some(("/", [name, arity])) = argument.as_app()
        && let (Some((name, [])), &ExprKind::Int(arity @ 0..=0xffff)) = (name.as_app(), &arity.kind)
    {
        let functor = store.symbol(name);
        if store.is_ac(functor) {
            return Err(Mistake::new(&pragma.span, format!("`{name}` is AC, so it cannot be {}", pragma.name)));
        }
        return Ok((functor, arity as usize));
    }
    let help = format!("write `pragma {}(name/2).`", pragma.name);
    Err(Mistake::new(&pragma.span, "this pragma takes a name and an arity").help(help))
}

/// Files the engine's built-ins, and those of the host that the program names.
pub(super) fn link_builtins(
    program: &Program,
    store: &mut Store,
    host: &dyn Host,
    table: &mut Procedures,
) -> Result<(), LoadError> {
    let heads = program.rules.iter().filter_map(|rule| rule.head.operands("::")[0].as_app());
    let defined: FxHashSet<(&str, usize)> = heads.map(|(name, arguments)| (name, arguments.len())).collect();
    let mut linker = Linker { store, host, table, defined, arities: FxHashMap::default() };
    // A program may have its own idea of a plain name such as `compare`.
    for (name, arity, builtin) in builtins::all() {
        if name.starts_with('$') || !linker.defined.contains(&(name, arity)) {
            linker.file(name, arity, builtin);
        }
    }
    let rules =
        program.rules.iter().flat_map(|rule| rule.guard.iter().chain([&rule.body]).map(|term| (rule.file, term)));
    let tests = program.pragmas.iter().filter(|pragma| pragma.name == "test");
    let tests = tests.flat_map(|test| test.arguments.iter().map(|term| (test.file, term)));
    rules
        .chain(tests)
        .try_for_each(|(file, term)| linker.link(term).map_err(|error| error.in_file(&program.files[file])))
}

struct Linker<'a> {
    store: &'a mut Store,
    host: &'a dyn Host,
    table: &'a mut Procedures,
    defined: FxHashSet<(&'a str, usize)>,
    /// The arities of each `$name` met so far.
    arities: FxHashMap<&'a str, Vec<usize>>,
}

impl<'a> Linker<'a> {
    fn file(&mut self, name: &str, arity: usize, builtin: Builtin) {
        let procedure = self.table.entry(self.store.symbol(name), arity);
        procedure.builtin = Some(builtin);
        procedure.lazy_from = procedure.lazy_from.or(builtin.lazy_from());
    }

    fn link(&mut self, term: &'a Expr) -> Result<(), Mistake> {
        // `subterms` gives a first argument directly after its parent.
        let mut may_be_partial = false;
        for call in term.subterms() {
            let (name, arguments) = call.as_app().unwrap_or_default();
            if name.starts_with('$') && name != "$::" {
                let given = arguments.len();
                let arities = self.arities(name, given);
                let partial = (may_be_partial || given == 0) && arities.iter().any(|&arity| arity > given);
                if !partial && !arities.contains(&given) {
                    return Err(unknown(call, name, given, arities));
                }
            }
            may_be_partial = matches!(name, "call" | "$map" | "map" | "filter" | "foldl" | "foldr" | "zip");
        }
        Ok(())
    }

    /// Links every arity of a name, since `call` may add arguments.
    fn arities(&mut self, name: &'a str, given: usize) -> &[usize] {
        if !self.arities.contains_key(name) || given > MOST_ARGUMENTS {
            let functor = self.store.symbol(name);
            let arities = (0..=given + MOST_ARGUMENTS).filter(|&arity| self.link_arity(name, functor, arity)).collect();
            self.arities.insert(name, arities);
        }
        &self.arities[name]
    }

    fn link_arity(&mut self, name: &'a str, functor: Symbol, arity: usize) -> bool {
        let procedure = self.table.find(functor, arity);
        if self.table.all[procedure as usize].builtin.is_some() {
            return true;
        }
        let id = self.host.builtin(&name[1..], arity);
        id.inspect(|&id| self.file(name, arity, Builtin::Host(id))).is_some() || self.defined.contains(&(name, arity))
    }
}

fn unknown(call: &Expr, name: &str, given: usize, arities: &[usize]) -> Mistake {
    let mistake = Mistake::new(&call.span, format!("unknown built-in `{name}/{given}`"));
    if !arities.is_empty() {
        let arities: Vec<String> = arities.iter().map(|arity| format!("`{name}/{arity}`")).collect();
        return mistake.help(format!("did you mean {}?", arities.join(" or ")));
    }
    let distances = builtins::all().map(|(known, ..)| (strsim::damerau_levenshtein(name, known), known));
    match distances.min().filter(|&(distance, _)| distance <= name.len() / 3) {
        Some((_, known)) => mistake.help(format!("did you mean `{known}`?")),
        None => mistake,
    }
}
