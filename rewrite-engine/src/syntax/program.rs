//! Rule files and their imports, parsed.

use super::{Clause, Expr, ExprKind, LoadError, Mistake, Pragma, Rule, parse_file};

const LIBRARY: &[(&str, &str)] = &[
    ("list", include_str!("../../library/list.acd")),
    ("map", include_str!("../../library/map.acd")),
    ("math", include_str!("../../library/math.acd")),
    ("string", include_str!("../../library/string.acd")),
];

/// The text of an `.acd` file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleFile {
    /// What messages call it. Two files with one name are taken to be the same.
    pub name: String,
    /// Its contents.
    pub text: String,
}

impl RuleFile {
    /// A file with this name and text.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        RuleFile { name: name.into(), text: text.into() }
    }

    /// The modules of the standard library, each with the name that imports it.
    pub fn standard_library() -> impl Iterator<Item = (&'static str, RuleFile)> {
        LIBRARY.iter().map(|&(module, text)| (module, RuleFile::new(format!("<library>/{module}.acd"), text)))
    }
}

/// Finds the file that `import module.` means. Closures of the same shape implement it.
pub trait Resolver {
    /// Looks for `module` on behalf of the file named `importer`. `None` leaves it to the standard library.
    fn resolve(&self, importer: &str, module: &str) -> Result<Option<RuleFile>, String>;
}

impl<F: Fn(&str, &str) -> Result<Option<RuleFile>, String>> Resolver for F {
    fn resolve(&self, importer: &str, module: &str) -> Result<Option<RuleFile>, String> {
        self(importer, module)
    }
}

/// The resolver that leaves every import to the standard library.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoImports;

impl Resolver for NoImports {
    fn resolve(&self, _: &str, _: &str) -> Result<Option<RuleFile>, String> {
        Ok(None)
    }
}

/// Parsed rule files, not yet compiled.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The given files, then those that they import, each once.
    pub files: Vec<RuleFile>,
    /// The rules of all files, in the order in which they are tried.
    pub rules: Vec<Rule>,
    /// The pragmas of all files.
    pub pragmas: Vec<Pragma>,
}

impl Program {
    /// Parses files and everything that they import.
    pub fn load(files: &[RuleFile], resolver: &dyn Resolver) -> Result<Program, LoadError> {
        let mut program = Program::default();
        files.iter().for_each(|file| program.add_file(file.clone()));
        let mut next = 0;
        while next < program.files.len() {
            program.read(next, resolver).map_err(|mistake| mistake.in_file(&program.files[next]))?;
            next += 1;
        }
        Ok(program)
    }

    fn add_file(&mut self, file: RuleFile) {
        if self.files.iter().all(|known| known.name != file.name) {
            self.files.push(file);
        }
    }

    fn read(&mut self, file: usize, resolver: &dyn Resolver) -> Result<(), Mistake> {
        let RuleFile { name, text } = &self.files[file];
        let mut imported = Vec::new();
        let (mut line, mut counted) = (1, 0);
        let mut line_at = |offset: usize| {
            line += text[counted..offset].bytes().filter(|&byte| byte == b'\n').count();
            counted = offset;
            line
        };
        for clause in parse_file(text)? {
            match clause {
                Clause::Rule(rule) => {
                    let start = rule.span.start;
                    self.rules.push(Rule { file, line: line_at(start), doc: comment_above(&text[..start]), ..*rule });
                }
                Clause::Pragma(mut pragma, span) => {
                    let ExprKind::App(name, arguments) = &mut pragma.kind else {
                        return Err(Mistake::new(&span, "a pragma is written `pragma name(Arguments).`"));
                    };
                    let (name, arguments) = (std::mem::take(name), std::mem::take(arguments));
                    self.pragmas.push(Pragma { name, arguments, file, line: line_at(span.start), span });
                }
                Clause::Import(module) => imported.extend(import(&module, name, resolver)?),
            }
        }
        imported.into_iter().for_each(|file| self.add_file(file));
        Ok(())
    }
}

fn import(module: &Expr, importer: &str, resolver: &dyn Resolver) -> Result<Option<RuleFile>, Mistake> {
    let name = match &module.kind {
        ExprKind::App(name, arguments) if arguments.is_empty() => name,
        ExprKind::Str(name) => name,
        _ => return Err(Mistake::new(&module.span, "an import is written `import name.` or `import \"path\".`")),
    };
    let found = resolver.resolve(importer, name).map_err(|message| Mistake::new(&module.span, message))?;
    match found.or_else(|| RuleFile::standard_library().find(|(module, _)| module == name).map(|(_, file)| file)) {
        // The prelude is built in.
        None if name != "prelude" => {
            let modules: Vec<&str> = LIBRARY.iter().map(|(module, _)| *module).collect();
            Err(Mistake::new(&module.span, format!("cannot find the module `{name}`"))
                .help(format!("the standard library has {}", modules.join(", "))))
        }
        found => Ok(found),
    }
}

/// The comment lines that end just above the last line of `before`, if that line is blank so far.
fn comment_above(before: &str) -> String {
    let mut lines = before.rsplit('\n').map(str::trim);
    if lines.next() != Some("") {
        return String::new();
    }
    let comments = lines.take_while(|line| line.starts_with('%'));
    let mut comments: Vec<&str> = comments.map(|line| line.trim_start_matches('%').trim_start()).collect();
    comments.reverse();
    comments.join("\n")
}
