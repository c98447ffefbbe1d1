//! What the reports share: the page, tables and labels.

use maud::{DOCTYPE, Markup, PreEscaped, html};

/// The style sheet has this many colours, `c0` and up.
pub(super) const COLOURS: usize = 8;

pub(super) fn page(title: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " · Spelter" }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body { h1 { (title) } (body) }
        }
    };
    page.into_string()
}

pub(super) fn section(heading: &str, explanation: &str, content: Markup) -> Markup {
    html! { section { h2 { (heading) } p { (explanation) } (content) } }
}

/// A table whose first `labels` columns hold text, and the rest figures. `bodies` are `tbody` elements.
pub(super) fn table(headings: &[&str], labels: usize, bodies: Markup) -> Markup {
    html! {
        div.scroll { table {
            thead { tr { @for (column, heading) in headings.iter().enumerate() {
                th.label[column < labels] scope="col" { (heading) }
            } } }
            (bodies)
        } }
    }
}

/// The class that sets the colour of the `index`-th series.
pub(super) fn colour(index: usize) -> String {
    format!("c{}", index % COLOURS)
}

/// A name with its colour before it.
pub(super) fn tagged(index: usize, name: &str) -> Markup {
    html! { span.name { span class={ "swatch " (colour(index)) } {} (name) } }
}

pub(super) fn legend<'a>(names: impl IntoIterator<Item = &'a str>) -> Markup {
    html! { ul.legend { @for (index, name) in names.into_iter().enumerate() { li { (tagged(index, name)) } } } }
}
