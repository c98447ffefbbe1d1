//! Reads GCG's DEC format: keywords, each followed by a number or by names, with `\` comments.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use spelter_frontend::Diagnostic;

/// What a DEC file refers to.
pub(super) struct Matrix<'a> {
    /// The name and the coefficients of each row.
    pub rows: Vec<(&'a str, &'a [(usize, f64)])>,
    pub variables: Vec<&'a str>,
}

/// The rows of each block that has any, by the block's number.
pub(super) type Blocks = BTreeMap<usize, Vec<usize>>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Keyword {
    Presolved,
    BlockCount,
    DefaultMaster,
    BlockRows,
    MasterRows,
    BlockVariables,
    MasterVariables,
    LinkingVariables,
}

fn keyword(word: &str) -> Option<Keyword> {
    Some(match word.to_ascii_uppercase().as_str() {
        "PRESOLVED" => Keyword::Presolved,
        "NBLOCKS" => Keyword::BlockCount,
        "CONSDEFAULTMASTER" => Keyword::DefaultMaster,
        "BLOCK" | "BLOCKCONS" | "BLOCKCONSS" => Keyword::BlockRows,
        "MASTERCONS" | "MASTERCONSS" => Keyword::MasterRows,
        "BLOCKVAR" | "BLOCKVARS" => Keyword::BlockVariables,
        "MASTERVAR" | "MASTERVARS" => Keyword::MasterVariables,
        "LINKINGVAR" | "LINKINGVARS" => Keyword::LinkingVariables,
        _ => return None,
    })
}

/// Where a section puts the rows or variables that it lists.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Home {
    Block(usize),
    Master,
    Linking,
}

impl std::fmt::Display for Home {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Home::Block(number) => write!(out, "block {number}"),
            Home::Master => write!(out, "the master"),
            Home::Linking => write!(out, "the linking variables"),
        }
    }
}

/// The rows or the variables of the model, with the home of each and the word that gave it.
struct Listing<'a> {
    kind: &'static str,
    index: FxHashMap<&'a str, usize>,
    homes: Vec<Option<(Home, &'a str)>>,
}

impl<'a> Listing<'a> {
    fn new(kind: &'static str, names: impl ExactSizeIterator<Item = &'a str>) -> Self {
        Listing { kind, homes: vec![None; names.len()], index: names.zip(0..).collect() }
    }
}

struct Reader<'a> {
    name: &'a str,
    text: &'a str,
    words: Vec<&'a str>,
    next: usize,
    /// The number after `NBLOCKS`, and its word.
    block_count: Option<(usize, &'a str)>,
    /// The number of the first block: 1, or 0 if there is a `BLOCK 0`.
    first_block: usize,
    default_master: bool,
    rows: Listing<'a>,
    variables: Listing<'a>,
}

/// The decomposition of `matrix` in the DEC text called `name`. Adds warnings to `notes`.
pub(super) fn read(name: &str, text: &str, matrix: &Matrix, notes: &mut Vec<Diagnostic>) -> Result<Blocks, Diagnostic> {
    let words: Vec<&str> =
        text.lines().flat_map(|line| line.split('\\').next().unwrap_or_default().split_whitespace()).collect();
    let from_zero = words.windows(2).any(|pair| pair[1] == "0" && keyword(pair[0]) == Some(Keyword::BlockRows));
    let mut reader = Reader {
        name,
        text,
        words,
        next: 0,
        block_count: None,
        first_block: usize::from(!from_zero),
        default_master: true,
        rows: Listing::new("row", matrix.rows.iter().map(|row| row.0)),
        variables: Listing::new("variable", matrix.variables.iter().copied()),
    };
    while let Some(word) = reader.take() {
        reader.section(word)?;
    }
    let Some((declared, word)) = reader.block_count else {
        let help = "a DEC file gives `NBLOCKS` and their number, then `BLOCK 1` and the names of its rows, and so on";
        return Err(reader.error(&text[..0], "the file has no `NBLOCKS`").with_help(help));
    };
    let blocks = reader.blocks(matrix);
    reader.check_variables(matrix, &blocks)?;
    if blocks.len() < declared {
        notes.push(reader.error(word, format!("only {} of the {declared} blocks have rows", blocks.len())).warning());
    }
    Ok(blocks)
}

impl<'a> Reader<'a> {
    /// `word` is a slice of the text.
    fn error(&self, word: &str, message: impl Into<String>) -> Diagnostic {
        let start = word.as_ptr().addr() - self.text.as_ptr().addr();
        Diagnostic::in_text(self.name, self.text, start..start + word.len(), message.into())
    }

    fn take(&mut self) -> Option<&'a str> {
        self.next += 1;
        self.words.get(self.next - 1).copied()
    }

    fn number(&mut self, after: &'a str) -> Result<(usize, &'a str), Diagnostic> {
        let word = self.take().unwrap_or(after);
        let number = word.parse().map_err(|_| self.error(word, format!("expected a whole number after `{after}`")))?;
        Ok((number, word))
    }

    fn flag(&mut self, after: &'a str) -> Result<bool, Diagnostic> {
        match self.number(after)? {
            (flag @ (0 | 1), _) => Ok(flag == 1),
            (_, word) => Err(self.error(word, format!("expected 0 or 1 after `{after}`"))),
        }
    }

    fn block(&mut self, after: &'a str) -> Result<Home, Diagnostic> {
        let Some((count, _)) = self.block_count else {
            return Err(self.error(after, "`NBLOCKS` must come before the first block"));
        };
        let (number, word) = self.number(after)?;
        if number < self.first_block || number - self.first_block >= count {
            let message = format!("there is no block {number}: NBLOCKS is {count}, counted from {}", self.first_block);
            return Err(self.error(word, message));
        }
        Ok(Home::Block(number))
    }

    fn section(&mut self, word: &'a str) -> Result<(), Diagnostic> {
        let Some(keyword) = keyword(word) else {
            let help = "the keywords are PRESOLVED, CONSDEFAULTMASTER, NBLOCKS, BLOCK, MASTERCONSS, BLOCKVARS, \
                        MASTERVARS and LINKINGVARS";
            return Err(self.error(word, format!("expected a keyword, found `{word}`")).with_help(help));
        };
        match keyword {
            Keyword::Presolved => {
                if self.flag(word)? {
                    let help = "write the decomposition before presolving, or pair it with the presolved model \
                                and change this to `PRESOLVED 0`";
                    return Err(self.error(word, "this decomposes the model as SCIP presolved it").with_help(help));
                }
            }
            Keyword::BlockCount if self.block_count.is_some() => return Err(self.error(word, "a second `NBLOCKS`")),
            Keyword::BlockCount => self.block_count = Some(self.number(word)?),
            Keyword::DefaultMaster => self.default_master = self.flag(word)?,
            Keyword::BlockRows => self.block(word).and_then(|home| self.names(home, true))?,
            Keyword::MasterRows => self.names(Home::Master, true)?,
            Keyword::BlockVariables => self.block(word).and_then(|home| self.names(home, false))?,
            Keyword::MasterVariables => self.names(Home::Master, false)?,
            Keyword::LinkingVariables => self.names(Home::Linking, false)?,
        }
        Ok(())
    }

    /// Reads the names of rows, or else of variables, up to the next keyword.
    fn names(&mut self, home: Home, of_rows: bool) -> Result<(), Diagnostic> {
        while let Some(&word) = self.words.get(self.next) {
            let listing = if of_rows { &mut self.rows } else { &mut self.variables };
            let known = listing.index.get(word).copied();
            // A row may be called `block`. It is then the keyword only if a number follows.
            let numbered = || self.words.get(self.next + 1).is_some_and(|next| next.parse::<usize>().is_ok());
            if keyword(word).is_some() && (known.is_none() || numbered()) {
                break;
            }
            let Some(index) = known else { return Err(self.unknown(word, of_rows)) };
            match listing.homes[index].replace((home, word)) {
                Some((earlier, _)) if earlier != home => {
                    let message = format!("{} `{word}` is listed for {earlier}, and again for {home}", listing.kind);
                    return Err(self.error(word, message));
                }
                _ => self.next += 1,
            }
        }
        Ok(())
    }

    fn unknown(&self, word: &str, of_rows: bool) -> Diagnostic {
        let (listing, other) = if of_rows { (&self.rows, &self.variables) } else { (&self.variables, &self.rows) };
        let error = self.error(word, format!("the model has no {} `{word}`", listing.kind));
        if other.index.contains_key(word) {
            return error.with_help(format!("`{word}` is a {}, and this section lists {}s", other.kind, listing.kind));
        }
        let error = error.with_help("a DEC file names rows and variables as its LP or MPS file does");
        error.with_suggestion(word, listing.index.keys().copied().chain(["BLOCK", "MASTERCONSS"]))
    }

    fn blocks(&self, matrix: &Matrix) -> Blocks {
        let mut blocks = Blocks::new();
        let mut owners: Vec<Option<Home>> = self.variables.homes.iter().map(|home| home.map(|home| home.0)).collect();
        for (row, home) in self.rows.homes.iter().enumerate() {
            if let Some((home @ Home::Block(number), _)) = *home {
                blocks.entry(number).or_default().push(row);
                for &(variable, _) in matrix.rows[row].1 {
                    owners[variable] =
                        Some(if owners[variable].is_none_or(|o| o == home) { home } else { Home::Linking });
                }
            }
        }
        // `CONSDEFAULTMASTER 0` leaves unlisted rows open: one that lies within a block joins it.
        for row in (0..matrix.rows.len()).filter(|&row| !self.default_master && self.rows.homes[row].is_none()) {
            let mut homes = matrix.rows[row].1.iter().filter_map(|term| owners[term.0]);
            if let Some(Home::Block(number)) = homes.next()
                && homes.all(|home| home == Home::Block(number))
            {
                blocks.entry(number).or_default().push(row);
            }
        }
        blocks
    }

    /// The rows decide where a variable belongs, so the variable sections must not contradict them.
    fn check_variables(&self, matrix: &Matrix, blocks: &Blocks) -> Result<(), Diagnostic> {
        for (&number, &row) in blocks.iter().flat_map(|(number, rows)| rows.iter().map(move |row| (number, row))) {
            let mut listed = matrix.rows[row].1.iter().filter_map(|term| self.variables.homes[term.0]);
            if let Some((home, word)) = listed.find(|(home, _)| ![Home::Linking, Home::Block(number)].contains(home)) {
                let row = matrix.rows[row].0;
                let message =
                    format!("variable `{word}` is listed for {home}, but row `{row}` of block {number} has it");
                return Err(self.error(word, message).with_help("list it under LINKINGVARS, or not at all"));
            }
        }
        Ok(())
    }
}
