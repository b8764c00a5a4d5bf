//! The backend as a library.

use sunlit_shared::event::Outcome;

use crate::support::{Folder, SUNLIT, environment};

#[path = "../../backend/examples/embed.rs"]
#[expect(dead_code, reason = "its `main` is for the command line")]
mod embed;

#[test]
fn the_example_solves_a_model() {
    sunlit::process::set_own_program(SUNLIT.into());
    let folder = Folder::new();
    let model = folder.write("m.mzn", "var 1..9: a; constraint a * a < 50; solve maximize a;");
    let (verdict, output) = embed::solve(vec![model], &environment()).unwrap();
    assert_eq!((verdict.outcome, output.as_deref()), (Outcome::Optimal, Some("a = 7;\n")));
}
