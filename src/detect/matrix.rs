//! Decompositions of a flat matrix.
//!
//! A choice of master rows decides the blocks. The choices tried are the subsets of each classification of the rows,
//! small ones first, and the longest rows, down to where the others fall apart. Work is counted in coefficients
//! visited, not in seconds, so the same matrix always gives the same candidates.

use indexmap::IndexMap;
use spelter_solvers::{MipFile, Part, Stop, Strategy};

use super::classes::{Classes, Kind, classify};
use super::components::{Components, blocks_of, is_too_large};
use super::score::Shape;
use super::{Candidate, Detection, Proposal, SHORTLIST};
use crate::Error;
use crate::matrix::Decomposition;

/// The number of coefficients that all trials together may visit, once each.
const WORK: usize = 80_000_000;

/// Ranks decompositions of `file`. With `aggregate`, identical blocks count in a candidate's favour.
pub(crate) fn in_matrix(file: &MipFile, aggregate: bool, stop: &Stop) -> Result<Detection, Error> {
    let part = &file.part;
    let kinds: Vec<Kind> = part.rows.iter().map(|row| Kind::of(row, part)).collect();
    let ways = classify(file, &kinds);
    let entries: usize = part.rows.iter().map(|row| row.terms.len() + 1).sum();
    let by_classes = subsets(&ways).into_iter().map(|(classes, master)| {
        let inner = classes.iter().enumerate().filter(|(class, _)| master & (1 << class) == 0);
        inner.flat_map(|(_, rows)| rows).copied().collect()
    });
    let mut found: Vec<(Vec<Vec<usize>>, Shape)> = Vec::new();
    for inner in shortest_rows(part).into_iter().chain(by_classes.take((WORK / (entries + 1)).max(16))) {
        if stop.is_due() {
            return Err(Error::Stopped);
        }
        if let Some((blocks, shape)) = blocks_of(part, inner.into_iter())
            && found.iter().all(|known| known.0 != blocks)
        {
            found.push((blocks, shape));
            found.sort_by(|a, b| b.1.score().total_cmp(&a.1.score()));
            found.truncate(SHORTLIST);
        }
    }
    let candidate = |(blocks, shape)| candidate(file, &kinds, Decomposition::numbered(blocks), shape, aggregate);
    Ok(Detection::ranked(found.into_iter().map(candidate).collect()))
}

/// Each classification with each proper subset of its classes as a bit mask, the small subsets first.
fn subsets(ways: &[Classes]) -> Vec<(&Classes, u32)> {
    let masks = |classes| (0..(1u32 << Vec::len(classes)) - 1).map(move |mask| (classes, mask));
    let mut subsets: Vec<_> = ways.iter().flat_map(masks).collect();
    subsets.sort_by_key(|subset| subset.1.count_ones());
    subsets
}

/// Adds rows from the shortest up. Returns the rows so far at the last few points before the largest component leaps.
fn shortest_rows(part: &Part) -> Vec<Vec<usize>> {
    let mut order: Vec<usize> = (0..part.rows.len()).collect();
    order.sort_by_key(|&row| part.rows[row].terms.len());
    let mut components = Components::new(part.variables.len());
    let (mut largest, mut leaps) = (1, Vec::new());
    for (position, &row) in order.iter().enumerate() {
        let size = components.join(&part.rows[row]);
        if 2 * size >= 3 * largest {
            leaps.push(position);
        }
        largest = largest.max(size);
        if is_too_large(largest, part) {
            break;
        }
    }
    leaps.iter().rev().take(4).map(|&position| order[..position].to_vec()).collect()
}

fn candidate(file: &MipFile, kinds: &[Kind], rows: Decomposition, mut shape: Shape, aggregate: bool) -> Candidate {
    let design = rows.design(file, Strategy { solver: "lp".to_owned(), ..Strategy::default() }, aggregate).0;
    shape.merged = 1.0 - (design.blocks.len() - 1) as f64 / (rows.blocks.len() - 1) as f64;
    let inner = rows.blocks.iter().flat_map(|block| &block.1).copied();
    let origin = format!(
        "block rows: {}; master rows: {}",
        census(inner, kinds),
        census(rows.master_rows(kinds.len()).into_iter(), kinds)
    );
    Candidate { origin, blocks: rows.blocks.len(), shape, design: Some(design), proposal: Proposal::Rows(rows) }
}

/// How many of `rows` are of each kind, in words.
fn census(rows: impl Iterator<Item = usize>, kinds: &[Kind]) -> String {
    let mut counts: IndexMap<Kind, usize> = IndexMap::new();
    rows.for_each(|row| *counts.entry(kinds[row]).or_default() += 1);
    let words: Vec<String> = counts.iter().map(|(kind, count)| format!("{count} {}", kind.name())).collect();
    if words.is_empty() { "none".to_owned() } else { words.join(", ") }
}
