//! HiGHS 1.12 and later, by `highs_c_api.h`.

#![expect(unsafe_code, reason = "HiGHS is a C library")]

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::path::Path;
use std::ptr::{null, null_mut};

use anyhow::{Result, ensure};
use sunlit_model::mip::{Column, LinearRow, Program};

use super::backend::{Backend, Finish, Halt, Listener, Orders, c_functions};

type Handle = *mut c_void;
type Callback = unsafe extern "C" fn(c_int, *const c_char, *const c_void, *mut c_int, *mut c_void);

c_functions!(HighsApi {
    fn Highs_create() -> Handle;
    fn Highs_destroy(Handle);
    fn Highs_getSizeofHighsInt(Handle) -> c_int;
    fn Highs_setStringOptionValue(Handle, *const c_char, *const c_char) -> c_int;
    fn Highs_passMip(
        Handle, c_int, c_int, c_int, c_int, c_int, f64, *const f64, *const f64, *const f64, *const f64, *const f64,
        *const c_int, *const c_int, *const f64, *const c_int,
    ) -> c_int;
    fn Highs_addRows(Handle, c_int, *const f64, *const f64, c_int, *const c_int, *const c_int, *const f64) -> c_int;
    fn Highs_deleteRowsBySet(Handle, c_int, *const c_int) -> c_int;
    fn Highs_changeColsBoundsByRange(Handle, c_int, c_int, *const f64, *const f64) -> c_int;
    fn Highs_setSolution(Handle, *const f64, *const f64, *const f64, *const f64) -> c_int;
    fn Highs_setCallback(Handle, Callback, *mut c_void) -> c_int;
    fn Highs_startCallback(Handle, c_int) -> c_int;
    fn Highs_getCallbackDataOutItem(*const c_void, *const c_char) -> *const f64;
    fn Highs_setCallbackSolution(*mut c_int, c_int, *const f64) -> c_int;
    fn Highs_run(Handle) -> c_int;
    fn Highs_getModelStatus(Handle) -> c_int;
    fn Highs_getSolution(Handle, *mut f64, *mut f64, *mut f64, *mut f64) -> c_int;
    fn Highs_getIntInfoValue(Handle, *const c_char, *mut c_int) -> c_int;
    fn Highs_getInt64InfoValue(Handle, *const c_char, *mut i64) -> c_int;
    fn Highs_getDoubleInfoValue(Handle, *const c_char, *mut f64) -> c_int;
});

const ERROR: c_int = -1;
const BY_ROW: c_int = 2;
const MINIMISE: c_int = 1;
const IS_FEASIBLE: c_int = 2;
const ON_IMPROVING_SOLUTION: c_int = 4;
const ON_INTERRUPT: c_int = 6;
const ON_USER_SOLUTION: c_int = 9;

/// The loaded library.
pub struct Highs(HighsApi);

impl Highs {
    pub fn load(file: &Path) -> Result<Self> {
        let api = HighsApi::load(file)?;
        divert_c_output();
        // SAFETY: this function ignores its argument.
        let size = unsafe { (api.Highs_getSizeofHighsInt)(null_mut()) };
        ensure!(size == 4, "{} is a build of HiGHS with 64-bit indices", file.display());
        Ok(Self(api))
    }

    /// The program without its integrality, to be solved again and again.
    pub fn relax(&self, program: &Program, orders: &Orders) -> Result<HighsInstance<'_>> {
        HighsInstance::new(&self.0, program, orders, false)
    }
}

impl Backend for Highs {
    fn solve(&self, program: &Program, orders: &Orders, listener: &mut dyn Listener) -> Result<Finish> {
        let (api, has_integers) = (&self.0, program.has_integers());
        let instance = HighsInstance::new(api, program, orders, has_integers)?;
        let start = listener.offer();
        let mut hooks = HighsHooks { api, listener, columns: instance.columns };
        let (mut bound, mut nodes) = (f64::NEG_INFINITY, 0);
        // SAFETY: the start has a value for each column, and the hooks outlive the one run that calls them.
        unsafe {
            if let Some(start) = start.filter(|start| has_integers && start.len() == instance.columns) {
                (api.Highs_setSolution)(instance.handle, start.as_ptr(), null(), null(), null());
            }
            (api.Highs_setCallback)(instance.handle, call_back, (&raw mut hooks).cast());
            for event in [ON_IMPROVING_SOLUTION, ON_INTERRUPT, ON_USER_SOLUTION] {
                (api.Highs_startCallback)(instance.handle, event);
            }
        }
        let (halt, best) = instance.run();
        if has_integers {
            // SAFETY: each of these items has the type that is asked for.
            unsafe {
                (api.Highs_getDoubleInfoValue)(instance.handle, c"mip_dual_bound".as_ptr(), &raw mut bound);
                (api.Highs_getInt64InfoValue)(instance.handle, c"mip_node_count".as_ptr(), &raw mut nodes);
            }
        }
        // After an error, the figures are those that HiGHS begins with.
        Ok(Finish { halt, best, bound: if halt == Halt::Optimal { bound } else { f64::NEG_INFINITY }, nodes })
    }
}

/// HiGHS 1.12 has a `printf` that no option silences, and our standard output is for the member protocol.
fn divert_c_output() {
    unsafe extern "C" {
        #[cfg_attr(target_os = "macos", link_name = "__stdoutp")]
        static mut stdout: *mut c_void;
        #[cfg_attr(target_os = "macos", link_name = "__stderrp")]
        static stderr: *mut c_void;
    }
    static DIVERTED: std::sync::Once = std::sync::Once::new();
    // SAFETY: C's streams are variables that may be assigned, and no C code is printing yet. Rust does not use them.
    DIVERTED.call_once(|| unsafe { stdout = stderr });
}

/// One program inside HiGHS.
pub struct HighsInstance<'a> {
    api: &'a HighsApi,
    handle: Handle,
    columns: usize,
}

impl<'a> HighsInstance<'a> {
    fn new(api: &'a HighsApi, program: &Program, orders: &Orders, has_integers: bool) -> Result<Self> {
        // SAFETY: it takes no arguments, and `drop` frees what it gives.
        let instance = Self { api, handle: unsafe { (api.Highs_create)() }, columns: program.columns.len() };
        let ours = [
            ("output_flag", "false".into()),
            ("log_to_console", "false".into()),
            ("threads", orders.threads.to_string()),
            ("random_seed", orders.seed.to_string()),
            ("mip_rel_gap", "0".into()),
            ("mip_abs_gap", "0".into()),
            ("mip_feasibility_tolerance", orders.tolerance.to_string()),
            ("primal_feasibility_tolerance", orders.tolerance.to_string()),
        ];
        let cutoff = orders.cutoff.filter(|_| has_integers).map(|cutoff| ("objective_bound", cutoff.to_string()));
        let theirs = orders.parameters.iter().map(|(name, value)| (name.as_str(), value.clone()));
        ours.into_iter().chain(cutoff).chain(theirs).try_for_each(|(name, value)| instance.set(name, &value))?;
        instance.pass(program, has_integers)?;
        Ok(instance)
    }

    fn set(&self, name: &str, value: &str) -> Result<()> {
        let (c_name, c_value) = (CString::new(name)?, CString::new(value)?);
        // SAFETY: both are C strings. HiGHS converts the value to the option's type.
        let status = unsafe { (self.api.Highs_setStringOptionValue)(self.handle, c_name.as_ptr(), c_value.as_ptr()) };
        ensure!(status != ERROR, "HiGHS has no option `{name}` that takes `{value}`");
        Ok(())
    }

    fn pass(&self, program: &Program, has_integers: bool) -> Result<()> {
        let Program { columns, rows, offset, .. } = program;
        let field = |get: fn(&Column) -> f64| columns.iter().map(get).collect::<Vec<_>>();
        let (costs, lows, highs) = (field(|c| c.cost), field(|c| c.low), field(|c| c.high));
        let kinds: Vec<c_int> = columns.iter().map(|column| (has_integers && column.is_integer).into()).collect();
        let Packed { row_lows, row_highs, starts, indices, weights } = Packed::of(rows);
        // SAFETY: each array is as long as the count that HiGHS reads it by, and is copied.
        let status = unsafe {
            (self.api.Highs_passMip)(
                self.handle,
                columns.len().try_into()?,
                rows.len().try_into()?,
                weights.len().try_into()?,
                BY_ROW,
                MINIMISE,
                *offset,
                costs.as_ptr(),
                lows.as_ptr(),
                highs.as_ptr(),
                row_lows.as_ptr(),
                row_highs.as_ptr(),
                starts.as_ptr(),
                indices.as_ptr(),
                weights.as_ptr(),
                kinds.as_ptr(),
            )
        };
        ensure!(
            status != ERROR,
            "HiGHS refuses a bound from 1e20, or the matrix with its numbers of {:.1e}",
            program.largest_coefficient()
        );
        Ok(())
    }

    /// Adds rows over the same columns.
    pub fn add_rows(&self, rows: &[LinearRow]) {
        // Devex. The default's weights are computed anew whenever the rows change, which costs more than they save.
        self.set("simplex_dual_edge_weight_strategy", "1").ok();
        let Packed { row_lows, row_highs, starts, indices, weights } = Packed::of(rows);
        let (count, size) = (rows.len() as c_int, weights.len() as c_int);
        // SAFETY: each array is as long as the count that HiGHS reads it by, and is copied.
        unsafe {
            (self.api.Highs_addRows)(
                self.handle,
                count,
                row_lows.as_ptr(),
                row_highs.as_ptr(),
                size,
                starts.as_ptr(),
                indices.as_ptr(),
                weights.as_ptr(),
            )
        };
    }

    /// Removes the rows at these positions, which must increase.
    pub fn delete_rows(&self, positions: &[c_int]) {
        // SAFETY: the array has that many items, and HiGHS checks them.
        unsafe { (self.api.Highs_deleteRowsBySet)(self.handle, positions.len() as c_int, positions.as_ptr()) };
    }

    /// Gives each column new bounds. The next run starts from the basis of the last.
    pub fn set_bounds(&self, bounds: &[[f64; 2]]) {
        assert_eq!(bounds.len(), self.columns);
        let (lows, highs): (Vec<_>, Vec<_>) = bounds.iter().map(|&[low, high]| (low, high)).unzip();
        let last = self.columns as c_int - 1;
        // SAFETY: both arrays have a value for each column.
        unsafe { (self.api.Highs_changeColsBoundsByRange)(self.handle, 0, last, lows.as_ptr(), highs.as_ptr()) };
    }

    /// Solves, and gives the best solution.
    pub fn run(&self) -> (Halt, Option<Vec<f64>>) {
        let (mut values, mut quality) = (vec![0.0; self.columns], 0);
        // SAFETY: there is room for a value for each column, and HiGHS skips the null arrays.
        let status = unsafe {
            (self.api.Highs_run)(self.handle);
            (self.api.Highs_getIntInfoValue)(self.handle, c"primal_solution_status".as_ptr(), &raw mut quality);
            (self.api.Highs_getSolution)(self.handle, values.as_mut_ptr(), null_mut(), null_mut(), null_mut());
            (self.api.Highs_getModelStatus)(self.handle)
        };
        let halt = match status {
            7 => Halt::Optimal,
            8 => Halt::Infeasible,
            9 | 10 => Halt::Unbounded,
            _ => Halt::Interrupted,
        };
        (halt, (quality == IS_FEASIBLE || halt == Halt::Optimal).then_some(values))
    }
}

impl Drop for HighsInstance<'_> {
    fn drop(&mut self) {
        // SAFETY: the handle is this instance's own.
        unsafe { (self.api.Highs_destroy)(self.handle) }
    }
}

/// Rows as HiGHS takes them.
#[derive(Default)]
struct Packed {
    row_lows: Vec<f64>,
    row_highs: Vec<f64>,
    starts: Vec<c_int>,
    indices: Vec<c_int>,
    weights: Vec<f64>,
}

impl Packed {
    fn of(rows: &[LinearRow]) -> Self {
        let mut packed = Self::default();
        for row in rows {
            packed.row_lows.push(row.low);
            packed.row_highs.push(row.high);
            packed.starts.push(packed.indices.len() as c_int);
            packed.indices.extend(row.terms.iter().map(|&(column, _)| column as c_int));
            packed.weights.extend(row.terms.iter().map(|&(_, weight)| weight));
        }
        packed
    }
}

struct HighsHooks<'a> {
    api: &'a HighsApi,
    listener: &'a mut dyn Listener,
    columns: usize,
}

/// `answer` points to a struct whose first field asks for an interruption.
unsafe extern "C" fn call_back(
    event: c_int,
    _: *const c_char,
    news: *const c_void,
    answer: *mut c_int,
    hooks: *mut c_void,
) {
    // SAFETY: HiGHS calls on the thread of `solve`, with its hooks and with the items that belong to the event.
    unsafe {
        let HighsHooks { api, listener, columns } = &mut *hooks.cast::<HighsHooks<'_>>();
        let item = |name: &CStr| (api.Highs_getCallbackDataOutItem)(news, name.as_ptr());
        match event {
            ON_IMPROVING_SOLUTION if !item(c"mip_solution").is_null() => {
                listener.solution(std::slice::from_raw_parts(item(c"mip_solution"), *columns));
            }
            ON_INTERRUPT => *answer = listener.progress(*item(c"mip_dual_bound")).is_break().into(),
            ON_USER_SOLUTION => {
                if let Some(values) = listener.offer() {
                    (api.Highs_setCallbackSolution)(answer, values.len() as c_int, values.as_ptr());
                }
            }
            _ => {}
        }
    }
}
