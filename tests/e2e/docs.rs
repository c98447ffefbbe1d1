//! Runs the commands that the README and the pages under `docs/` show. `tests/README.md` has the conventions.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Finished, Folder, binary, copy_tree, repository, run};

/// A fenced block: what follows the opening fence, and its lines.
struct Block<'a> {
    info: &'a str,
    lines: Vec<&'a str>,
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let (mut blocks, mut lines) = (Vec::new(), page.lines());
    while let Some(line) = lines.next() {
        if let Some(info) = line.strip_prefix("```") {
            blocks.push(Block { info, lines: lines.by_ref().take_while(|line| *line != "```").collect() });
        }
    }
    blocks
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let is_page = |path: &PathBuf| path.is_file() && path.extension().is_some_and(|extension| extension == "md");
    let mut pages: Vec<_> = docs.chain([repository("README.md")]).filter(is_page).collect();
    pages.sort();
    pages
}

/// Runs a line in a shell where `spelter` is the binary under test. Both of its outputs go to standard output.
fn shell(line: &str, folder: &Folder) -> Finished {
    let script = format!("spelter() {{ \"$SPELTER_BIN\" \"$@\"; }}\nexec 2>&1\n{line}");
    run(Command::new("sh").args(["-c", &script]).env("SPELTER_BIN", binary()).current_dir(folder.path("")))
}

/// Each shown line must be printed, in order. `...` stands for any text, and runs of spaces count as one.
fn assert_shows(command: &str, shown: &[&str], finished: Finished) {
    let status = shown.last().and_then(|line| line.strip_prefix("[exit status ")?.strip_suffix(']')?.parse().ok());
    assert_eq!(finished.status, Some(status.unwrap_or(0)), "{command}\n{}", finished.stdout);
    let squeeze = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let printed = squeeze(&finished.stdout);
    let mut rest = printed.as_str();
    for piece in shown[..shown.len() - usize::from(status.is_some())].iter().flat_map(|line| line.split("...")) {
        let found = rest.split_once(&squeeze(piece));
        rest = found.unwrap_or_else(|| panic!("`{command}` does not print `{piece}`:\n{}", finished.stdout)).1;
    }
}

/// Returns how many commands it ran.
fn follow(block: &Block, folder: &Folder) -> usize {
    if let Some((_, title)) = block.info.split_once("title=") {
        folder.write(title.trim_matches('"'), block.lines.join("\n") + "\n");
        return 0;
    }
    let text = block.lines.join("\n").replace("\\\n", " ");
    let lines: Vec<&str> = text.lines().collect();
    let commands: Vec<(&str, &[&str])> = match block.info {
        "sh" => lines.iter().filter(|line| line.starts_with("spelter ")).map(|line| (*line, &[][..])).collect(),
        "console" => {
            let exchanges = lines.chunk_by(|_, next| !next.starts_with("$ "));
            exchanges.filter_map(|lines| Some((lines[0].strip_prefix("$ ")?, &lines[1..]))).collect()
        }
        _ => Vec::new(),
    };
    commands.iter().for_each(|(command, shown)| assert_shows(command, shown, shell(command, folder)));
    commands.len()
}

fn follow_page(page: &Path) {
    let (text, folder) = (fs::read_to_string(page).unwrap(), Folder::new());
    copy_tree(&repository("examples"), &folder.path("examples"));
    let commands: usize = blocks(&text).iter().map(|block| follow(block, &folder)).sum();
    assert!(commands > 0 || !page.ends_with("tutorial-rules.md"), "the tutorial's commands were not found");
}

#[test]
fn the_commands_in_the_docs_do_what_they_show() {
    let only = std::env::var("SPELTER_CASE").unwrap_or_default();
    let mut pages = pages();
    pages.retain(|page| page.to_string_lossy().contains(&only));
    pages.retain(|page| std::panic::catch_unwind(|| follow_page(page)).is_err());
    assert!(pages.is_empty(), "these pages failed: {pages:?}");
}

#[test]
fn the_links_in_the_docs_lead_somewhere() {
    let anchor = |heading: &str| {
        let kept = heading.trim().chars().filter(|&letter| letter.is_alphanumeric() || " -_".contains(letter));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    let mut broken = Vec::new();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split('`').step_by(2).collect::<String>();
        for link in prose.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0)) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_section =
                |text: String| text.lines().any(|it| it.starts_with('#') && anchor(it.trim_matches('#')) == section);
            let is_found =
                target.exists() && (section.is_empty() || fs::read_to_string(&target).is_ok_and(has_section));
            broken.extend((!is_found && !link.contains("://")).then(|| format!("{}: {link}", page.display())));
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
