//! A value of another language, before the model's declaration says what it stands for.
//!
//! The Python package's native module compiles this file too, so it uses nothing else of the crate.

/// Text may be a string or a member of an enum, a list an array, a set or a tuple, and a table an array or a record.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Given {
    /// No value: a null, or a float that is not a number.
    Missing,
    /// True or false.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// A finite float.
    Float(f64),
    /// Infinity, or its negative.
    Infinite {
        /// Which.
        is_negative: bool,
    },
    /// A string, or a name.
    Text(String),
    /// A constructor of an enum with its argument, or an anonymous enum with a position.
    Constructed(String, Box<Given>),
    /// The integers from one to the other.
    Range(i64, i64),
    /// Values in order.
    List(Vec<Given>),
    /// Values in no order.
    Set(Vec<Given>),
    /// Values under their labels. A label that is a list spans several dimensions.
    Table(Vec<(Given, Given)>),
    /// The same, but what has no use for labels may take the values alone.
    Column(Vec<(Given, Given)>),
}
