//! What a file's text shows without compiling it.

use super::tokens::{Token, tokens};

/// The string literals of the plain `include "name"` items.
pub fn included_names(model: &str) -> Vec<Token<'_>> {
    let mut previous = "";
    tokens(model)
        .filter(|token| std::mem::replace(&mut previous, token.text) == "include" && token.is_string())
        .collect()
}

/// The names to which data, as dzn or JSON, gives values.
pub fn assigned_names(data: &str) -> Vec<&str> {
    let is_json = data.trim_start().starts_with('{');
    let (top, sign) = if is_json { (1, ":") } else { (0, "=") };
    let (mut names, mut depth, mut previous) = (Vec::new(), 0, "");
    for Token { text, .. } in tokens(data) {
        match text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            _ if depth == top && text == sign => names.push(previous.trim_matches(['"', '\''])),
            _ => {}
        }
        previous = text;
    }
    names
}

/// The word `solve` and the annotations that follow it, if the model has a solve item.
pub fn solve_item(model: &str) -> Option<Vec<Token<'_>>> {
    let item = tokens(model).skip_while(|token| token.text != "solve");
    let item: Vec<_> = item.take_while(|token| !["satisfy", "minimize", "maximize"].contains(&token.text)).collect();
    (!item.is_empty()).then_some(item)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn names(model: &str) -> Vec<&str> {
        included_names(model).iter().map(|name| name.text.trim_matches('"')).collect()
    }

    #[test]
    fn only_real_includes_count() {
        let model = r#"include "a.mzn"; % include "b.mzn";
            /* include "c.mzn"; */ output ["\" include \"d.mzn\""]; include /* é */ "sub/é f.mzn"; my_include "g""#;
        assert_eq!(names(model), ["a.mzn", "sub/é f.mzn"]);
    }

    #[test]
    fn data_assigns_the_names_at_its_top_level() {
        assert_eq!(
            assigned_names("n = 3; % m = 1;\nr = (a: 1, b: \"x; y = 2\");\n'two words' = 1"),
            ["n", "r", "two words"]
        );
        assert_eq!(assigned_names(r#"{"n": 3, "r": {"a": [1], "b": "c"}, "m": "n"}"#), ["n", "r", "m"]);
    }

    #[test]
    fn the_solve_item_has_its_annotations() {
        let own = |model| solve_item(model).map(|item| item.iter().map(|token| token.text).collect::<String>());
        assert_eq!(own("% solve\nsolve::a(x) /* satisfy */ ::b minimize y;"), Some("solve::a(x)::b".into()));
        assert_eq!(own("output [\"solve satisfy\"];"), None);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn an_include_is_found_whatever_follows(noise in "[a\"\\\\%/*é \n]{0,30}") {
            let model = format!("include \"x\";{noise}");
            prop_assert_eq!(names(&model), ["x"]);
        }
    }
}
