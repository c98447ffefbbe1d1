//! The parser's actions for literals: numbers, strings, sets, tuples and arrays.

use rewrite_engine::Symbol;

use super::ast::{Expr, ExprId};
use super::builder::Builder;
use crate::Diagnostic;
use crate::sources::Span;

/// What stands between two bars of `[| ... |]`.
#[derive(Default)]
pub struct Row {
    pub labels: Vec<ExprId>,
    pub values: Vec<ExprId>,
}

impl Row {
    fn is_empty(&self) -> bool {
        self.labels.is_empty() && self.values.is_empty()
    }
}

impl Builder<'_> {
    pub fn integer(&mut self, start: u32, end: u32) -> Result<ExprId, Diagnostic> {
        let text = self.text.slice(start, end);
        let value = match text.as_bytes() {
            [b'0', b'x', ..] => i64::from_str_radix(&text[2..], 16),
            [b'0', b'o', ..] => i64::from_str_radix(&text[2..], 8),
            _ => text.parse(),
        };
        let value = value.map_err(|_| self.text.error(start, end, "integer overflow: this needs more than 64 bits"))?;
        Ok(self.add(start, Expr::Int(value), end))
    }

    pub fn decimal(&mut self, start: u32, end: u32) -> Result<ExprId, Diagnostic> {
        let value = self.text.slice(start, end).parse().ok().filter(|value: &f64| value.is_finite());
        let value = value.ok_or_else(|| self.text.error(start, end, "overflow: this is too large for a float"))?;
        Ok(self.add(start, Expr::Float(value), end))
    }

    pub fn constant(&mut self, start: u32, end: u32) -> ExprId {
        let constant = match self.text.slice(start, end) {
            "<>" => Expr::Absent,
            other => other.parse().map_or(Expr::Infinity, Expr::Bool),
        };
        self.add(start, constant, end)
    }

    pub fn string(&mut self, start: u32, end: u32) -> Result<ExprId, Diagnostic> {
        let text = self.unescape(start, end)?;
        Ok(self.add(start, Expr::String(text), end))
    }

    /// The text of a string, or of the part of one that lies between interpolations.
    pub(super) fn unescape(&mut self, start: u32, end: u32) -> Result<Symbol, Diagnostic> {
        let inner = self.text.slice(start + 1, end);
        let mut rest = inner.strip_suffix('"').or_else(|| inner.strip_suffix("\\(")).unwrap_or(inner);
        let mut bytes = Vec::with_capacity(rest.len());
        while let Some((plain, escaped)) = rest.split_once('\\') {
            bytes.extend_from_slice(plain.as_bytes());
            let Some((byte, length)) = escape(escaped) else {
                let error = self.text.error(start, end, format!("`\\{escaped:.1}` is no escape sequence"));
                return Err(error.with_help("write `\\\\` for a backslash"));
            };
            bytes.push(byte);
            rest = &escaped[length..];
        }
        bytes.extend_from_slice(rest.as_bytes());
        Ok(self.store.symbol(&String::from_utf8_lossy(&bytes)))
    }

    /// What `\(...)` stands for.
    pub fn formatted(&mut self, arguments: &[ExprId]) -> ExprId {
        let span = Span::new(self.ast.span(arguments[0]).start, self.ast.span(arguments[arguments.len() - 1]).end);
        self.implied_call("format", arguments, span)
    }

    pub fn interpolation(&mut self, start: u32, parts: &[ExprId], end: u32) -> ExprId {
        let parts = self.plain_array(parts, Span::new(start, end));
        self.implied_call("concat", &[parts], Span::new(start, end))
    }

    pub fn parenthesised(&mut self, start: u32, cells: &[ExprId], has_last_comma: bool, end: u32) -> ExprId {
        match cells {
            [only] if !has_last_comma && !matches!(self.ast.get(*only), Expr::Labelled(..) | Expr::Where(..)) => *only,
            _ => {
                let fields = self.ast.add_list(cells);
                self.add(start, Expr::Tuple(fields), end)
            }
        }
    }

    pub fn set(&mut self, start: u32, members: &[ExprId], end: u32) -> ExprId {
        let members = self.ast.add_list(members);
        self.add(start, Expr::Set(members), end)
    }

    fn plain_array(&mut self, elements: &[ExprId], span: Span) -> ExprId {
        let elements = self.ast.add_list(elements);
        self.ast.add(Expr::Array(elements), span)
    }

    fn labelled(&self, cell: ExprId) -> Option<(ExprId, ExprId)> {
        if let Expr::Labelled(label, value) = self.ast.get(cell) { Some((label, value)) } else { None }
    }

    /// The indices that a label stands for: one for each dimension.
    fn coordinates(&self, label: ExprId) -> Vec<ExprId> {
        if let Expr::Tuple(fields) = self.ast.get(label) { self.ast.list(fields).to_vec() } else { vec![label] }
    }

    /// `[a, b]`, `[0: a, b]` or `[0: a, 1: b]`.
    pub fn array(&mut self, start: u32, cells: &[ExprId], end: u32) -> Result<ExprId, Diagnostic> {
        let span = Span::new(start, end);
        let Some((first_label, first_value)) = cells.first().and_then(|&first| self.labelled(first)) else {
            return Ok(self.plain_array(cells, span));
        };
        let Some(pairs) = cells.iter().map(|&cell| self.labelled(cell)).collect::<Option<Vec<_>>>() else {
            let values = self.plain_array(&[&[first_value], &cells[1..]].concat(), span);
            return Ok(self.implied_call("array_from", &[first_label, values], span));
        };
        let entries: Vec<_> =
            pairs.into_iter().map(|(label, value)| [self.coordinates(label), vec![value]].concat()).collect();
        if let Some(odd) = entries.iter().position(|entry| entry.len() != entries[0].len()) {
            return Err(self.error(self.ast.span(cells[odd]), "this index has other dimensions than the first"));
        }
        Ok(self.indexed_array(&entries, span))
    }

    /// The array of some entries, each of which is its indices and then its value.
    fn indexed_array(&mut self, entries: &[Vec<ExprId>], span: Span) -> ExprId {
        let column = |at: usize| entries.iter().map(|entry| entry[at]).collect::<Vec<_>>();
        let columns: Vec<_> = (0..entries[0].len()).map(|at| self.plain_array(&column(at), span)).collect();
        self.implied_call("indexed_array", &columns, span)
    }

    /// `[a | ...]` or `[i: a | ...]`.
    pub fn array_comprehension(&mut self, start: u32, body: ExprId, generators: &[ExprId], end: u32) -> ExprId {
        let Some((label, value)) = self.labelled(body) else {
            return self.comprehension(start, body, generators, false, end);
        };
        let parts = self.coordinates(label).into_iter().chain([value]);
        let columns: Vec<_> = parts.map(|part| self.comprehension(start, part, generators, false, end)).collect();
        self.implied_call("indexed_array", &columns, Span::new(start, end))
    }

    /// `[| ... |]`, with two dimensions or three.
    pub fn table(&mut self, start: u32, mut rows: Vec<Row>, end: u32) -> Result<ExprId, Diagnostic> {
        let span = Span::new(start, end);
        rows.pop_if(|last| last.is_empty());
        let header = if rows.first().is_some_and(|row| row.values.is_empty()) { Some(rows.remove(0)) } else { None };
        let planes: Vec<usize> = rows.split(Row::is_empty).map(<[Row]>::len).collect();
        rows.retain(|row| !row.is_empty());
        let width = self.common_width(&rows)?;
        let sizes = match &header {
            Some(header) if header.is_empty() && planes.iter().all(|&height| height == planes[0]) => {
                vec![planes.len(), planes[0], width]
            }
            _ if planes.len() > 1 => return Err(self.error(span, "a row is empty, or the planes differ in size")),
            Some(header) => return self.labelled_table(&header.labels, &rows, span),
            None if rows.iter().any(|row| !row.labels.is_empty()) => return self.labelled_table(&[], &rows, span),
            None => vec![rows.len(), width],
        };
        let sizes: Vec<_> = sizes.into_iter().map(|size| self.ast.add(Expr::Int(size as i64), span)).collect();
        let sizes = Expr::Tuple(self.ast.add_list(&sizes));
        let elements = self.ast.add_list(&rows.into_iter().flat_map(|row| row.values).collect::<Vec<_>>());
        let sizes = self.ast.add(sizes, span);
        Ok(self.ast.add(Expr::Grid(sizes, elements), span))
    }

    fn common_width(&self, rows: &[Row]) -> Result<usize, Diagnostic> {
        let width = rows.first().map_or(0, |row| row.values.len());
        let Some(odd) = rows.iter().find(|row| row.values.len() != width) else { return Ok(width) };
        let cells = [&odd.labels[..], &odd.values].concat();
        let span = Span::new(self.ast.span(cells[0]).start, self.ast.span(cells[cells.len() - 1]).end);
        Err(self.error(span, format!("this row has {} elements, but the first has {width}", odd.values.len())))
    }

    fn labelled_table(&mut self, columns: &[ExprId], rows: &[Row], span: Span) -> Result<ExprId, Diagnostic> {
        let fits = |row: &Row| {
            row.labels.len() == rows[0].labels.len().min(1) && (columns.is_empty() || columns.len() == row.values.len())
        };
        if rows.is_empty() || rows[0].values.is_empty() || !rows.iter().all(fits) {
            return Err(self.error(span, "either every row has one index or none has, and likewise every column"));
        }
        let mut label = |labels: &[ExprId], at: usize, position: usize| {
            labels.get(at).copied().unwrap_or_else(|| self.ast.add(Expr::Int(position as i64 + 1), span))
        };
        let mut entries = Vec::new();
        for (i, row) in rows.iter().enumerate() {
            for (j, &value) in row.values.iter().enumerate() {
                entries.push(vec![label(&row.labels, 0, i), label(columns, j, j), value]);
            }
        }
        Ok(self.indexed_array(&entries, span))
    }
}

/// The byte that the text after a backslash stands for, and the length of its spelling.
fn escape(text: &str) -> Option<(u8, usize)> {
    let digits = |skip: usize, most: usize, radix: u32| {
        let length = text[skip..].chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
        Some((u8::from_str_radix(&text[skip..skip + length], radix).ok()?, skip + length))
    };
    match *text.as_bytes().first()? {
        b'n' => Some((b'\n', 1)),
        b't' => Some((b'\t', 1)),
        b'r' => Some((b'\r', 1)),
        byte @ (b'"' | b'\'' | b'\\') => Some((byte, 1)),
        b'x' => digits(1, 2, 16),
        _ => digits(0, 3, 8),
    }
}
