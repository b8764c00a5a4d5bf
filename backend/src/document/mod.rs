//! Tables and plots for reports, and the page that holds them: one HTML file without scripts.

mod plot;
mod table;

pub use self::plot::{Plot, plots};
pub use self::table::Table;

/// A whole page. `body` is HTML, and the rest is text.
pub fn page(title: &str, caption: &str, body: &str) -> String {
    let (title, caption) = (table::escape_html(title), table::escape_html(caption));
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n<title>{title}</title>\n<style>\n{}</style>\n\
         <h1>{title}</h1>\n<p>{caption}</p>\n{body}</html>\n",
        include_str!("page.css"),
    )
}
