//! Progress on standard error: a live line on a terminal, sparse lines in a log.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::console;

/// A run that ends sooner shows no live line.
const FIRST_DRAW: Duration = Duration::from_millis(200);
const REDRAW: Duration = Duration::from_millis(100);

/// In a log, the gap between lines starts at the first of these and doubles up to the second.
const FIRST_LINE: Duration = Duration::from_secs(1);
const LONGEST_GAP: Duration = Duration::from_secs(60);

pub(super) struct ProgressLine {
    started: Instant,
    next: Duration,
    live: bool,
    /// How many steps the work has, if that is known.
    length: Option<u64>,
    bar: Option<ProgressBar>,
}

impl ProgressLine {
    pub fn new(started: Instant, length: Option<u64>) -> Self {
        let live = console::is_live();
        ProgressLine { started, next: if live { FIRST_DRAW } else { FIRST_LINE }, live, length, bar: None }
    }

    /// Shows the state, if it is time to.
    pub fn update(&mut self, position: u64, state: impl FnOnce() -> String) {
        let elapsed = self.started.elapsed();
        if elapsed < self.next {
            return;
        }
        let line = format!("{:.1} s: {}", elapsed.as_secs_f64(), state());
        if !self.live {
            self.next = elapsed + elapsed.min(LONGEST_GAP);
            return console::say(&line);
        }
        self.next = elapsed + REDRAW;
        let bar = self.bar.get_or_insert_with(|| new_bar(self.length));
        bar.set_position(position);
        bar.set_message(line);
    }

    /// Takes the live line off the screen, to make way for other output. The next update brings it back.
    pub fn clear(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}

fn new_bar(length: Option<u64>) -> ProgressBar {
    let template = if length.is_some() { "[{bar:30}] {wide_msg}" } else { "{wide_msg}" };
    let style = ProgressStyle::with_template(template).expect("the template is valid").progress_chars("=> ");
    ProgressBar::new(length.unwrap_or(0)).with_style(style)
}
