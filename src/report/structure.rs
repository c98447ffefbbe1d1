//! A picture of the design model's matrix: the master's rows on top, and the blocks down the diagonal.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;

use maud::{Markup, html};
use spelter_solvers::{Block, DesignModel, Row};

use super::chart::pixel;
use super::page::colour;

const WIDTH: f64 = 520.0;
const HEIGHT: f64 = 300.0;

/// A larger matrix is drawn at this many cells across and down, each marked if it holds a coefficient.
const RESOLUTION: (usize, usize) = (208, 120);

/// Copies of identical blocks are drawn until there are about this many blocks.
const COPIES_DRAWN: usize = 6;

/// With more blocks than this, each is too small for a background of its own.
const MOST_AREAS: usize = 200;

/// One copy of a block, at its place in the matrix.
struct Placed<'a> {
    block: &'a Block,
    series: usize,
    rows: Range<usize>,
    columns: Range<usize>,
}

/// The cells that hold a coefficient, for each colour.
struct Canvas {
    columns: usize,
    rows: usize,
    marks: [BTreeSet<(usize, usize)>; super::page::COLOURS],
}

/// The picture, and how many blocks it shows.
pub(super) fn matrix(design: &DesignModel) -> (Markup, usize) {
    let master: Vec<&Row> = design.master.rows.iter().chain(&design.lazy_rows).collect();
    let placed = place_blocks(design, master.len());
    let (columns_of, columns) = master_columns(design, &placed);
    let rows = placed.last().map_or(master.len(), |last| last.rows.end);
    let mut canvas = Canvas { columns: columns.max(1), rows: rows.max(1), marks: Default::default() };
    for (index, row) in master.iter().enumerate() {
        row.terms.iter().flat_map(|term| &columns_of[term.0]).for_each(|&column| canvas.mark(0, index, column));
    }
    for copy in &placed {
        for (index, row) in copy.rows.clone().zip(&copy.block.part.rows) {
            row.terms.iter().for_each(|term| canvas.mark(copy.series, index, copy.columns.start + term.0));
        }
    }
    let picture = html! {
        svg viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } role="img" aria-label="Block structure of the matrix" {
            (canvas.area(0, &(0..master.len()), &(0..columns), "master"))
            @for copy in placed.iter().filter(|_| placed.len() <= MOST_AREAS) {
                (canvas.area(copy.series, &copy.rows, &copy.columns, &format!("block {}", copy.block.name)))
            }
            @for (series, cells) in canvas.marks.iter().enumerate().filter(|(_, cells)| !cells.is_empty()) {
                path.mark.(colour(series)) d=(canvas.outline(cells)) {}
            }
            rect.grid width=(WIDTH) height=(HEIGHT) {}
        }
    };
    (picture, placed.len())
}

/// The colour of a class of blocks. The first colour is the master's.
pub(super) fn series_of(class: usize) -> usize {
    1 + class % (super::page::COLOURS - 1)
}

fn place_blocks(design: &DesignModel, first_row: usize) -> Vec<Placed<'_>> {
    let copies = (COPIES_DRAWN / design.blocks.len().max(1)).max(1);
    let (mut row, mut column, mut placed) = (first_row, 0, Vec::new());
    for (class, block) in design.blocks.iter().enumerate() {
        for _ in 0..block.multiplicity.min(copies) {
            let rows = row..row + block.part.rows.len() + block.part.constraints.len();
            let columns = column..column + block.part.variables.len();
            (row, column) = (rows.end, columns.end);
            placed.push(Placed { block, series: series_of(class), rows, columns });
        }
    }
    placed
}

/// The columns that each master variable stands for, and the number of columns. A variable in no block gets its own.
fn master_columns(design: &DesignModel, placed: &[Placed]) -> (Vec<Vec<usize>>, usize) {
    let mut columns_of = vec![Vec::new(); design.master.variables.len()];
    for copy in placed {
        copy.block.links.iter().for_each(|link| columns_of[link.master].push(copy.columns.start + link.own));
    }
    let mut count = placed.last().map_or(0, |last| last.columns.end);
    for columns in columns_of.iter_mut().filter(|columns| columns.is_empty()) {
        columns.push(count);
        count += 1;
    }
    (columns_of, count)
}

impl Canvas {
    fn grid(&self) -> (usize, usize) {
        (self.columns.min(RESOLUTION.0), self.rows.min(RESOLUTION.1))
    }

    fn mark(&mut self, series: usize, row: usize, column: usize) {
        let (across, down) = self.grid();
        self.marks[series].insert((row * down / self.rows, column * across / self.columns));
    }

    fn outline(&self, cells: &BTreeSet<(usize, usize)>) -> String {
        let (across, down) = self.grid();
        let (width, height) = (WIDTH / across as f64, HEIGHT / down as f64);
        let (w, h) = (pixel(width * 0.8), pixel(height * 0.8));
        let mut path = String::new();
        for &(row, column) in cells {
            let (x, y) = (pixel((column as f64 + 0.1) * width), pixel((row as f64 + 0.1) * height));
            let _ = write!(path, "M{x} {y}h{w}v{h}h-{w}z");
        }
        path
    }

    fn area(&self, series: usize, rows: &Range<usize>, columns: &Range<usize>, hint: &str) -> Markup {
        let x = |column: usize| pixel(column as f64 * WIDTH / self.columns as f64);
        let y = |row: usize| pixel(row as f64 * HEIGHT / self.rows as f64);
        html! {
            rect.area.(colour(series)) x=(x(columns.start)) y=(y(rows.start))
                width=(x(columns.len())) height=(y(rows.len())) { title { (hint) } }
        }
    }
}
