//! Includes, data files and FlatZinc.

use rewrite_engine::Store;

use super::{load_with, output_with};
use crate::{Input, Source, load};

const MODEL: &str = r#"
    enum Colour;
    int: n;
    array[0..1, Colour] of float: price;
    array[1..n] of set of Colour: likes;
    record(Colour: best, set of int: sizes): shop;
    output ["\(price[1, blue]) \(likes) \(shop.best) \(card(shop.sizes))"];"#;

const JSON: &str = r#"{
    "Colour": ["red", {"e": "blue"}], "n": 2, "price": [[1, 2], [3, 4.5]],
    "likes": [{"set": ["blue"]}, []], "shop": {"sizes": {"set": [1, [4, 6]]}, "best": {"e": "red"}}
}"#;

fn run(data: &[(&str, &str)]) -> String {
    let data: Vec<Source> = data.iter().map(|&(name, text)| Source::text(name, text)).collect();
    output_with(&Source::text("m.mzn", MODEL), &data).unwrap_or_else(|error| error.to_string())
}

#[test]
fn json_and_assignments_give_the_same_data() {
    let dzn = "Colour = {red, blue}; price = [| 1, 2 | 3, 4.5 |]; likes = [{blue}, {}];
        shop = (best: red, sizes: {1} union 4..6)";
    let expected = "4.5 [{blue}, {}] red 4";
    assert_eq!(run(&[("d.dzn", dzn), ("-D", "n=2")]), expected);
    assert_eq!(run(&[("d.JSON", JSON)]), expected);
    assert_eq!(run(&[("d.json", &JSON.replace("[[1, 2], [3, 4.5]]", "[1, 2, 3, 4.5]"))]), expected);
}

#[test]
fn wrong_json_names_the_parameter() {
    let changes = [
        ("\"n\": 2", "\"n\": 2, \"n\": 2", "d.json:2:47: `n` is given a value twice"),
        ("\"n\": 2", "\"n\": \"two\"", "in the value of `n`: expected `int`"),
        ("\"n\": 2", "\"n\": 2,5", "decimal comma"),
        ("\"n\": 2", "\"n\": null", "expected `int`, but found null"),
        ("\"n\": 2", "\"n\": 3", "`likes`"),
        ("[3, 4.5]", "[3]", "in the value of `price`"),
    ];
    for (old, new, expected) in changes {
        let found = run(&[("d.json", &JSON.replace(old, new))]);
        assert!(found.contains(expected), "{found}");
    }
}

#[test]
fn each_file_is_included_once_from_beside_or_from_a_given_folder() {
    let folder = tempfile::tempdir().unwrap();
    let (main, extra) = (folder.path().join("knapsack.mzn"), folder.path().join("extra"));
    std::fs::create_dir(&extra).unwrap();
    std::fs::write(&main, r#"include "a.mzn"; include "b.mzn"; include "knapsack.mzn"; int: n = a + b;"#).unwrap();
    std::fs::write(folder.path().join("a.mzn"), r#"include "b.mzn"; include "knapsack.mzn"; int: a = 1;"#).unwrap();
    std::fs::write(extra.join("b.mzn"), r#"include "count_fn.mzn"; int: b = 2;"#).unwrap();
    let (source, library) = (Source::File(main), spelter_rules::library());
    let model = load(Input { include: &[extra], ..Input::new(&source, &library) }, &mut Store::new()).unwrap();
    assert_eq!(model.parameters.len(), 3);
    assert_eq!(load_with(&source, &[], &mut Store::new()).unwrap_err().message(), "cannot find `b.mzn` to include");
}

#[test]
fn flatzinc_prints_its_own_way_and_only_warns_of_strange_annotations() {
    let text = "predicate all_different(array [int] of var int: x);
        array [1..2] of int: c = [1,-1];
        var 1..3: a :: output_var :: strange(1); var 2..3: b :: strange(2);
        array [1..2] of var int: m :: output_array([0..0,1..2]) = [a,b];
        constraint int_lin_le(c,m,-1) :: defines_var(b); constraint all_different(m);
        solve :: int_search(m,input_order,indomain_min,complete) satisfy;";
    let source = Source::text("m.FZN", text);
    assert_eq!(output_with(&source, &[]).unwrap(), "a = 1;\nm = array2d(0..0, 1..2, [1, 2]);");
    let warnings = load_with(&source, &[], &mut Store::new()).unwrap().warnings;
    assert_eq!(warnings.iter().map(|it| it.message()).collect::<Vec<_>>(), ["unknown annotation `strange`"]);
}
