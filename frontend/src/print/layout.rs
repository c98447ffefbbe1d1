//! Breaks text into indented lines: a group stays on one line if it fits, and otherwise breaks at its own gaps.

const WIDTH: usize = 110;
const INDENT: usize = 4;
/// Deeper groups are indented no further, so that the text stays linear in the term.
const DEEPEST_INDENT: usize = 60;

/// How a group that does not fit is broken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Breaks {
    /// At every gap.
    All,
    /// Only where the next part would not fit.
    AsNeeded,
}

#[derive(Clone, Copy)]
enum Mark {
    Open(Breaks),
    /// A place for a line break. If the line goes on, this many bytes of the text stay; they are its blank.
    Gap(usize),
    Close,
}

/// Text on one line, with marks at byte offsets.
#[derive(Default)]
pub(super) struct Layout {
    text: String,
    marks: Vec<(usize, Mark)>,
}

impl Layout {
    pub fn len(&self) -> usize {
        self.text.len()
    }

    pub fn text(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn open(&mut self, breaks: Breaks) {
        self.marks.push((self.text.len(), Mark::Open(breaks)));
    }

    pub fn close(&mut self) {
        self.marks.push((self.text.len(), Mark::Close));
    }

    /// A line break, or else `blank`.
    pub fn gap(&mut self, blank: &str) {
        self.marks.push((self.text.len(), Mark::Gap(blank.len())));
        self.text.push_str(blank);
    }

    pub fn into_line(self) -> String {
        self.text
    }

    /// For each mark, the offset of the first gap after it that is not nested in it or in what follows it.
    fn extents(&self) -> Vec<usize> {
        let mut extents = vec![self.text.len(); self.marks.len()];
        let (mut next_gap, mut outer) = (self.text.len(), Vec::new());
        for (place, &(offset, mark)) in self.marks.iter().enumerate().rev() {
            match mark {
                Mark::Close => outer.push(next_gap),
                Mark::Open(_) => next_gap = outer.pop().unwrap_or(next_gap),
                Mark::Gap(_) => {}
            }
            extents[place] = next_gap;
            if matches!(mark, Mark::Gap(_)) {
                next_gap = offset;
            }
        }
        extents
    }

    /// Appends the lines to `out`, and starts afresh.
    pub fn flush(&mut self, out: &mut String) {
        let (mut written, mut column) = (0, 0);
        if self.text.len() > WIDTH {
            // For each open group: how it breaks if it does, and the indentation of its lines.
            let mut groups: Vec<(Option<Breaks>, usize)> = Vec::new();
            let mut line_indent = 0;
            for (&(offset, mark), extent) in self.marks.iter().zip(self.extents()) {
                let fits = column + extent - written <= WIDTH;
                match (mark, groups.last().copied()) {
                    (Mark::Open(breaks), _) => {
                        groups.push(((!fits).then_some(breaks), DEEPEST_INDENT.min(line_indent + INDENT)))
                    }
                    (Mark::Close, _) => drop(groups.pop()),
                    (Mark::Gap(blank), Some((Some(breaks), indent))) if breaks == Breaks::All || !fits => {
                        out.extend([&self.text[written..offset], "\n"]);
                        out.extend(std::iter::repeat_n(' ', indent));
                        (written, column, line_indent) = (offset + blank, indent, indent);
                    }
                    (Mark::Gap(_), _) => {}
                }
            }
        }
        out.extend([&self.text[written..], "\n"]);
        self.text.clear();
        self.marks.clear();
    }
}
