//! Turns Python's values into those that the `sunlit` program binds to a model.
//!
//! This is the one part of a call whose work grows with the data. All else happens in the program.

#[path = "../../runner/src/binding/given.rs"]
mod given;

use pyo3::exceptions::{PyException, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyFrozenSet, PyInt, PyList, PyRange, PySet, PyString, PyTuple};

use self::given::Given;

/// Deeper values can only contain themselves, and the program's reader of JSON would refuse them.
const MAX_DEPTH: usize = 32;

type Object<'py> = Bound<'py, PyAny>;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(encode, module)?)
}

/// The JSON of named values. `adapt` is given each value of a type that is not built in, and returns a plainer one.
#[pyfunction]
fn encode<'py>(
    values: Vec<(String, Object<'py>)>,
    adapt: Object<'py>,
    constructed: Object<'py>,
    column: Object<'py>,
) -> PyResult<String> {
    let reader = Reader { adapt, constructed, column };
    let read = |(name, value): (String, Object<'py>)| match reader.read(&value, MAX_DEPTH) {
        Ok(given) => Ok((name, given)),
        Err(Failure { path, error }) if error.is_instance_of::<PyException>(value.py()) => {
            Err(PyValueError::new_err(format!("{name}{path}: {}", error.value(value.py()))))
        }
        Err(interruption) => Err(interruption.error),
    };
    let values = values.into_iter().map(read).collect::<PyResult<Vec<_>>>()?;
    serde_json::to_string(&values).map_err(|error| PyValueError::new_err(error.to_string()))
}

/// An error, and the subscripts that lead to its value.
struct Failure {
    path: String,
    error: PyErr,
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self { path: String::new(), error }
    }
}

impl Failure {
    fn at(self, subscript: impl std::fmt::Debug) -> Self {
        Self { path: format!("[{subscript:?}]{}", self.path), ..self }
    }
}

struct Reader<'py> {
    adapt: Object<'py>,
    /// The types that stand for the variants of these names.
    constructed: Object<'py>,
    column: Object<'py>,
}

impl<'py> Reader<'py> {
    /// Types must match exactly, since a subclass such as an enum or a named tuple means something else.
    fn read(&self, value: &Object<'py>, depth: usize) -> Result<Given, Failure> {
        let depth = depth.checked_sub(1).ok_or_else(|| PyValueError::new_err("it is nested too deeply"))?;
        Ok(if value.is_none() {
            Given::Missing
        } else if value.is_exact_instance_of::<PyInt>() {
            Given::Int(integer(value)?)
        } else if value.is_exact_instance_of::<PyFloat>() {
            match value.extract::<f64>()? {
                float if float.is_nan() => Given::Missing,
                float if float.is_infinite() => Given::Infinite { is_negative: float < 0.0 },
                float => Given::Float(float),
            }
        } else if value.is_exact_instance_of::<PyBool>() {
            Given::Bool(value.is_truthy()?)
        } else if value.is_exact_instance_of::<PyString>() {
            Given::Text(value.extract()?)
        } else if value.is_exact_instance_of::<PyList>() || value.is_exact_instance_of::<PyTuple>() {
            Given::List(self.items(value, depth)?)
        } else if value.is_exact_instance_of::<PySet>() || value.is_exact_instance_of::<PyFrozenSet>() {
            Given::Set(self.items(value, depth)?)
        } else if value.is_exact_instance_of::<PyDict>() {
            Given::Table(self.entries(value, depth)?)
        } else if value.is_exact_instance_of::<PyRange>() && value.getattr("step")?.eq(1)? {
            Given::Range(integer(&value.getattr("start")?)?, integer(&value.getattr("stop")?.sub(1)?)?)
        } else if value.is_exact_instance(&self.column) {
            Given::Column(self.entries(value, depth)?)
        } else if value.is_exact_instance(&self.constructed) {
            let argument = self.read(&value.getattr("argument")?, depth)?;
            Given::Constructed(value.getattr("name")?.extract()?, Box::new(argument))
        } else {
            self.read(&self.adapt.call1((value,))?, depth)?
        })
    }

    fn items(&self, value: &Object<'py>, depth: usize) -> Result<Vec<Given>, Failure> {
        let item = |(place, item): (usize, PyResult<_>)| self.read(&item?, depth).map_err(|failure| failure.at(place));
        value.try_iter()?.enumerate().map(item).collect()
    }

    fn entries(&self, value: &Object<'py>, depth: usize) -> Result<Vec<(Given, Given)>, Failure> {
        let entry = |(label, item): (Object<'py>, Object<'py>)| {
            Ok((self.read(&label, depth)?, self.read(&item, depth).map_err(|failure| failure.at(&label))?))
        };
        value.cast::<PyDict>().map_err(PyErr::from)?.iter().map(entry).collect()
    }
}

fn integer(value: &Object<'_>) -> PyResult<i64> {
    value.extract().map_err(|_| PyValueError::new_err("it does not fit MiniZinc's 64-bit integers"))
}
