//! Rule files and their imports, parsed.

use super::{Expr, ExprKind, LoadError, Mistake, ParsedFile, Pragma, Rule};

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

    /// The clauses of `file`, if they are known without parsing it.
    #[doc(hidden)]
    fn parsed(&self, _file: &RuleFile) -> Option<ParsedFile> {
        None
    }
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
            program.read(next, resolver)?;
            next += 1;
        }
        Ok(program)
    }

    fn add_file(&mut self, file: RuleFile) {
        if self.files.iter().all(|known| known.name != file.name) {
            self.files.push(file);
        }
    }

    fn read(&mut self, file: usize, resolver: &dyn Resolver) -> Result<(), LoadError> {
        let source = &self.files[file];
        let parsed = resolver.parsed(source).map_or_else(|| ParsedFile::of(source), Ok)?;
        self.rules.extend(parsed.rules.into_owned().into_iter().map(|rule| Rule { file, ..rule }));
        self.pragmas.extend(parsed.pragmas.into_owned().into_iter().map(|pragma| Pragma { file, ..pragma }));
        let imported = parsed.imports.iter().map(|module| import(module, &source.name, resolver));
        let imported: Vec<_> = imported.collect::<Result<_, _>>().map_err(|mistake| mistake.in_file(source))?;
        imported.into_iter().flatten().for_each(|file| self.add_file(file));
        Ok(())
    }
}

fn import(module: &Expr, importer: &str, resolver: &dyn Resolver) -> Result<Option<RuleFile>, Mistake> {
    let name: &str = match &module.kind {
        ExprKind::App(name, arguments) if arguments.is_empty() => name,
        ExprKind::Str(name) => name,
        _ => return Err(Mistake::new(&module.span, "an import is written `import name.` or `import \"path\".`")),
    };
    let found = resolver.resolve(importer, name).map_err(|message| Mistake::new(&module.span, message))?;
    match found.or_else(|| RuleFile::standard_library().find(|(module, _)| *module == name).map(|(_, file)| file)) {
        // The prelude is built in.
        None if name != "prelude" => {
            let modules: Vec<&str> = LIBRARY.iter().map(|(module, _)| *module).collect();
            Err(Mistake::new(&module.span, format!("cannot find the module `{name}`"))
                .help(format!("the standard library has {}", modules.join(", "))))
        }
        found => Ok(found),
    }
}
