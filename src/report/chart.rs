//! Charts as inline SVG.

use std::fmt::Write;

use maud::{Markup, html};

use super::page::{COLOURS, colour};
use crate::answer::rounded;

const WIDTH: f64 = 520.0;
const HEIGHT: f64 = 320.0;
const LEFT: f64 = 70.0;
const RIGHT: f64 = WIDTH - 18.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = HEIGHT - 44.0;

#[derive(Clone)]
pub(super) struct Axis {
    label: String,
    logarithmic: bool,
    /// Round values in rising order. The first and the last are the ends of the axis.
    ticks: Vec<f64>,
}

impl Axis {
    /// Spans `values`, with about five round ticks.
    pub fn linear(label: &str, values: impl IntoIterator<Item = f64>) -> Axis {
        let (low, high) = range(values).unwrap_or((0.0, 1.0));
        let margin = if high - low > 1e-9 * high.abs() { 0.0 } else { (high.abs() * 0.01).max(1.0) };
        let (low, high) = (low - margin, high + margin);
        let power = 10f64.powf(((high - low) / 5.0).log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|step| step * power * 6.0 >= high - low).unwrap_or(10.0) * power;
        let ticks = ((low / step).floor() as i64..=(high / step).ceil() as i64).map(|k| k as f64 * step);
        Axis { label: label.to_owned(), logarithmic: false, ticks: ticks.collect() }
    }

    /// Spans the positive `values`, with ticks at powers of ten, and at 2 and 5 times them if there is room.
    pub fn logarithmic(label: &str, values: impl IntoIterator<Item = f64>) -> Axis {
        let (low, high) = range(values.into_iter().filter(|value| *value > 0.0)).unwrap_or((1.0, 10.0));
        let high = high.max(low * 1.5);
        let steps: &[f64] = if high / low < 300.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let powers = low.log10().floor() as i32 - 1..=high.log10().ceil() as i32 + 1;
        let all: Vec<f64> = powers.flat_map(|power| steps.iter().map(move |step| step * 10f64.powi(power))).collect();
        let (first, last) = (all.partition_point(|tick| *tick <= low) - 1, all.partition_point(|tick| *tick < high));
        Axis { label: label.to_owned(), logarithmic: true, ticks: all[first..=last].to_vec() }
    }

    pub fn labelled(&self, label: &str) -> Axis {
        Axis { label: label.to_owned(), ..self.clone() }
    }

    pub fn end(&self) -> f64 {
        self.ticks[self.ticks.len() - 1]
    }

    /// Where `value` lies, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        let scale = |value: f64| if self.logarithmic { value.ln() } else { value };
        ((scale(value) - scale(self.ticks[0])) / (scale(self.end()) - scale(self.ticks[0]))).clamp(0.0, 1.0)
    }
}

fn range(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// A length in the picture, short enough to print.
pub(super) fn pixel(length: f64) -> f64 {
    (length * 10.0).round() / 10.0
}

pub(super) struct Chart {
    pub x: Axis,
    pub y: Axis,
}

impl Chart {
    fn place(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (pixel(LEFT + self.x.share(x) * (RIGHT - LEFT)), pixel(BOTTOM - self.y.share(y) * (BOTTOM - TOP)))
    }

    /// The axes, with `marks` on them.
    pub fn draw(&self, title: &str, marks: Markup) -> Markup {
        html! {
            svg viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } role="img" aria-label=(title) {
                @for &tick in &self.x.ticks {
                    @let x = self.place((tick, self.y.end())).0;
                    line.grid x1=(x) x2=(x) y1=(TOP) y2=(BOTTOM) {}
                    text x=(x) y=(BOTTOM + 17.0) text-anchor="middle" { (rounded(tick)) }
                }
                @for &tick in &self.y.ticks {
                    @let y = self.place((self.x.end(), tick)).1;
                    line.grid x1=(LEFT) x2=(RIGHT) y1=(y) y2=(y) {}
                    text x=(LEFT - 7.0) y=(y + 4.0) text-anchor="end" { (rounded(tick)) }
                }
                text x=((LEFT + RIGHT) / 2.0) y=(HEIGHT - 7.0) text-anchor="middle" { (self.x.label) }
                text transform="rotate(-90)" x=(-(TOP + BOTTOM) / 2.0) y="13" text-anchor="middle" { (self.y.label) }
                (marks)
            }
        }
    }

    /// A line that holds each value until the next point. Once the colours run out, lines are dashed.
    pub fn steps(&self, series: usize, points: &[(f64, f64)]) -> Markup {
        let mut places: Vec<_> = points.iter().map(|&point| self.place(point)).collect();
        places.dedup();
        let mut path = String::new();
        for (x, y) in places {
            let _ = if path.is_empty() { write!(path, "M{x} {y}") } else { write!(path, "H{x}V{y}") };
        }
        html! { path.steps.dashed[series >= COLOURS].(colour(series)) d=(path) {} }
    }

    /// A point that shows `hint` under the pointer.
    pub fn dot(&self, series: usize, point: (f64, f64), filled: bool, hint: &str) -> Markup {
        let (x, y) = self.place(point);
        html! { circle.dot.hollow[!filled].(colour(series)) cx=(x) cy=(y) r="3.5" { title { (hint) } } }
    }

    pub fn diagonal(&self) -> Markup {
        html! { line.diagonal x1=(LEFT) y1=(BOTTOM) x2=(RIGHT) y2=(TOP) {} }
    }
}

pub(super) struct Bar {
    pub label: String,
    pub value: f64,
    /// The value, as it is shown.
    pub text: String,
    pub series: usize,
}

pub(super) fn bars(title: &str, bars: &[Bar]) -> Markup {
    const PITCH: f64 = 21.0;
    const START: f64 = 150.0;
    let longest = bars.iter().map(|bar| bar.value).fold(f64::MIN_POSITIVE, f64::max);
    html! {
        svg viewBox={ "0 0 " (WIDTH) " " (PITCH * bars.len() as f64 + 1.0) } role="img" aria-label=(title) {
            @for (index, bar) in bars.iter().enumerate() {
                @let (y, length) = (PITCH * index as f64, pixel(1.0 + bar.value / longest * (WIDTH - START - 80.0)));
                text x=(START - 8.0) y=(y + 14.0) text-anchor="end" { (bar.label) }
                rect.mark.(colour(bar.series)) x=(START) y=(y + 3.0) width=(length) height="14" rx="2" {}
                text x=(START + length + 6.0) y=(y + 14.0) { (bar.text) }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn axes_end_on_round_values_beyond_the_data() {
        assert_eq!(Axis::linear("", [3.0, 97.0]).ticks, [0.0, 20.0, 40.0, 60.0, 80.0, 100.0]);
        assert_eq!(Axis::logarithmic("", [1.0, 7.0]).ticks, [1.0, 2.0, 5.0, 10.0]);
        assert_eq!(Axis::logarithmic("", [3.0, 5000.0]).ticks, [1.0, 10.0, 100.0, 1000.0, 10000.0]);
    }

    #[test]
    fn an_axis_has_a_length_whatever_the_data() {
        for values in [vec![], vec![0.0], vec![-5.0, -5.0], vec![6e18, 6e18], vec![f64::INFINITY, 2.0]] {
            for axis in [Axis::linear("", values.clone()), Axis::logarithmic("", values.clone())] {
                assert!(axis.ticks[0] < axis.end() && axis.ticks.len() < 12, "{values:?}");
            }
        }
    }
}
