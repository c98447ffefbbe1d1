//! The reports in headless Chromium: `make test-browser`.

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use serde_json::{Value, json};

use crate::experiment::{PLAN, RUN, small_plan};
use crate::support::{Folder, run};

/// Added to a copy of a report, this replaces the page by what the browser made of it.
const PROBE: &str = r#"<script>
const all = selector => [...document.querySelectorAll(selector)];
const isDrawn = element => { const box = element.getBoundingClientRect(); return box.width + box.height > 0; };
document.body.textContent = 'PROBE' + encodeURIComponent(JSON.stringify({
  headings: all('h2').map(heading => heading.textContent),
  marks: all('svg').map(svg => [...svg.querySelectorAll('.steps, .dot, .mark')].filter(isDrawn).length),
  names: all('.name').map(name => name.textContent),
  active: all('script, img, link, iframe, [src], [href]').length - 1,
  overflows: document.documentElement.scrollWidth > innerWidth,
})) + 'PROBE';
</script>"#;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1200,900 --dump-dom";

/// Opens the page, checks what holds for every report, and returns what the probe saw.
fn open(page: &str) -> Value {
    assert!(!page.contains("NaN"));
    let home = tempfile::tempdir().unwrap();
    let copy = home.path().join("page.html");
    std::fs::write(&copy, page.replace("</body>", &format!("{PROBE}</body>"))).unwrap();

    let mut browser = Command::new(std::env::var_os("CHROMIUM").unwrap_or_else(|| "chromium".into()));
    browser.args(FLAGS.split_whitespace()).arg(format!("--user-data-dir={}", home.path().join("profile").display()));
    // Chromium's sandbox refuses to start as root.
    browser.args((copy.metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
    let document = run(browser.arg(copy)).exits(0).stdout;
    let seen: Value = serde_json::from_str(&percent_decoded(document.split("PROBE").nth(1).unwrap())).unwrap();
    assert_eq!((&seen["active"], &seen["overflows"]), (&json!(0), &json!(false)), "{seen}");
    assert!(seen["marks"].as_array().unwrap().iter().all(|marks| marks != 0), "{seen}");
    seen
}

fn percent_decoded(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap().as_bytes().to_vec();
    for (code, rest) in pieces.map(|piece| piece.split_at(2)) {
        bytes.extend([u8::from_str_radix(code, 16).unwrap()].into_iter().chain(rest.bytes()));
    }
    String::from_utf8(bytes).unwrap()
}

#[test]
#[ignore = "needs Chromium: make test-browser"]
fn an_experiments_report_shows_its_plots_and_names() {
    let (folder, name) = (small_plan(), "</svg><img src=x> & \"é\"");
    folder.write("in/plan.toml", PLAN.replace("config.mine", &format!("config.'{name}'"))).run(RUN).exits(0);
    let seen = open(&folder.read("out/report.html"));
    let scatter = format!("Scatter plot: {name} against plain");
    assert_eq!(seen["headings"], json!(["Summary", "Performance profile", scatter, "By class", "Method"]));
    assert_eq!(seen["marks"], json!([2, 2]));
    assert_eq!(seen["names"][1], name);
}

#[test]
#[ignore = "needs Chromium: make test-browser"]
fn a_runs_report_shows_its_five_parts() {
    let folder = Folder::with_example();
    folder.run("solve model.mzn data.dzn --report run.html").exits(0);
    let parts =
        ["Block structure", "Bounds against time", "Where the time went", "Rule firings by stage", "Chosen columns"];
    assert_eq!(open(&folder.read("run.html"))["headings"], json!(parts));
}
