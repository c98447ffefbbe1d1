//! Files give the same result however an editor saved them.

use crate::support::Folder;

const FILES: [(&str, &str); 4] = [
    ("modèle 1.MZN", "% café\nint: n;\nvar 0..9: x;\nconstraint x != n;\nsolve :: solver(\"mip\") maximize x"),
    ("données.DZN", "% café\nn = 9"),
    ("règles.acd", "% café\nunused(X) <=> X."),
    (
        "plan.toml",
        "# café\ntime_limit = \"60s\"\n[[problem]]\nmodel = 'm*.MZN'\ndata = [\"*.DZN\"]\n[config.a]\nrules = ['linearise=r*']",
    ),
];

type Encoding = fn(&str) -> Vec<u8>;

const ENCODINGS: [(&str, Encoding); 7] = [
    ("byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16 LE", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ("UTF-16 BE", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ("Windows-1252", |text| text.chars().map(|letter| letter as u8).collect()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("no-break spaces", |text| text.replace(" = ", "\u{a0}=\u{a0}").replace(" <=>", "\u{a0}<=>").into()),
];

#[test]
fn models_data_rules_and_plans_are_read_in_every_encoding() {
    for (encoding, encode) in ENCODINGS {
        let folder = Folder::new();
        for (name, text) in FILES {
            folder.write(name, encode(&text.replace("m*.MZN", FILES[0].0).replace("r*", FILES[2].0)));
        }
        folder.run("experiment plan.toml --out out").exits(0);
        let results = folder.read("out/results.csv");
        assert!(results.contains("modèle 1,données,a,0,optimal,8,8,"), "{encoding}: {results}");
    }
}
