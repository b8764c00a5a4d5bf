//! Finds the files that a model includes.

/// The file names of the plain `include "name"` items, outside comments and strings.
pub fn included_names(model: &str) -> Vec<&str> {
    let mut names = Vec::new();
    let mut rest = model;
    let mut follows_include = false;
    while let Some(first) = rest.chars().next() {
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        let length = match first {
            '%' => rest.find('\n').unwrap_or(rest.len()),
            '/' if rest.starts_with("/*") => rest.find("*/").map_or(rest.len(), |end| end + 2),
            '"' => string_length(rest),
            _ if is_word(first) => rest.find(|character| !is_word(character)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        let (token, after) = rest.split_at(length);
        if first == '"' && follows_include {
            names.push(token.trim_matches('"'));
        }
        if !(first.is_whitespace() || first == '%' || token.starts_with("/*")) {
            follows_include = token == "include";
        }
        rest = after;
    }
    names
}

/// A string ends with its line at the latest, so a misjudged interpolation does little harm.
fn string_length(text: &str) -> usize {
    let mut escaped = true;
    let end = text.bytes().position(|byte| {
        let ends = byte == b'\n' || (byte == b'"' && !escaped);
        escaped = byte == b'\\' && !escaped;
        ends
    });
    end.map_or(text.len(), |end| end + 1)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn only_real_includes_count() {
        let model = r#"include "a.mzn"; % include "b.mzn";
            /* include "c.mzn"; */ output ["\" include \"d.mzn\""]; include /* é */ "sub/é f.mzn"; my_include "g""#;
        assert_eq!(included_names(model), ["a.mzn", "sub/é f.mzn"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn an_include_is_found_whatever_follows(noise in "[a\"\\\\%/*é \n]{0,30}") {
            let model = format!("include \"x\";{noise}");
            prop_assert_eq!(included_names(&model), ["x"]);
        }
    }
}
