//! SCIP 10, by its C headers.

#![expect(unsafe_code, reason = "SCIP is a C library")]

use std::ffi::{CString, c_char, c_int, c_uint, c_void};
use std::path::Path;
use std::ptr::null_mut;

use anyhow::{Result, ensure};
use sunlit_model::mip::{Column, LinearRow, Program};

use super::backend::{Backend, Finish, Halt, Listener, Orders, c_functions};
use super::curves;

/// A pointer to any of SCIP's structs.
type Handle = *mut c_void;
type Text = *const c_char;
type Code = c_int;
type OnInit = unsafe extern "C" fn(Handle, Handle) -> Code;
type OnEvent = unsafe extern "C" fn(Handle, Handle, Handle, Handle) -> Code;
type OnTurn = unsafe extern "C" fn(Handle, Handle, c_uint, c_uint, *mut c_uint) -> Code;

c_functions!(ScipApi {
    fn SCIPmajorVersion() -> c_int;
    fn SCIPcreate(*mut Handle) -> Code;
    fn SCIPfree(*mut Handle) -> Code;
    fn SCIPsetMessagehdlrQuiet(Handle, c_uint);
    fn SCIPincludeDefaultPlugins(Handle) -> Code;
    fn SCIPgetParam(Handle, Text) -> Handle;
    fn SCIPsetParam(Handle, Text, Text) -> Code;
    fn SCIPcreateProbBasic(Handle, Text) -> Code;
    fn SCIPaddOrigObjoffset(Handle, f64) -> Code;
    fn SCIPsetObjlimit(Handle, f64) -> Code;
    fn SCIPcreateVarBasic(Handle, *mut Handle, Text, f64, f64, f64, c_uint) -> Code;
    fn SCIPaddVar(Handle, Handle) -> Code;
    fn SCIPreleaseVar(Handle, *mut Handle) -> Code;
    fn SCIPcreateConsBasicLinear(Handle, *mut Handle, Text, c_int, *const Handle, *const f64, f64, f64) -> Code;
    fn SCIPcreateConsBasicIndicator(Handle, *mut Handle, Text, Handle, c_int, *const Handle, *const f64, f64) -> Code;
    fn SCIPparseCons(
        Handle, *mut Handle, Text, c_uint, c_uint, c_uint, c_uint, c_uint, c_uint, c_uint, c_uint, c_uint, c_uint,
        *mut c_uint,
    ) -> Code;
    fn SCIPaddCons(Handle, Handle) -> Code;
    fn SCIPreleaseCons(Handle, *mut Handle) -> Code;
    fn SCIPincludeEventhdlrBasic(Handle, *mut Handle, Text, Text, OnEvent, *mut c_void) -> Code;
    fn SCIPsetEventhdlrInit(Handle, Handle, OnInit) -> Code;
    fn SCIPcatchEvent(Handle, u64, Handle, Handle, *mut c_int) -> Code;
    fn SCIPincludeHeurBasic(
        Handle, *mut Handle, Text, Text, c_char, c_int, c_int, c_int, c_int, c_uint, c_uint, OnTurn, *mut c_void,
    ) -> Code;
    fn SCIPcreateOrigSol(Handle, *mut Handle, Handle) -> Code;
    fn SCIPsetSolVals(Handle, Handle, c_int, *const Handle, *const f64) -> Code;
    fn SCIPaddSolFree(Handle, *mut Handle, *mut c_uint) -> Code;
    fn SCIPtrySolFree(Handle, *mut Handle, c_uint, c_uint, c_uint, c_uint, c_uint, *mut c_uint) -> Code;
    fn SCIPsolve(Handle) -> Code;
    fn SCIPinterruptSolve(Handle) -> Code;
    fn SCIPgetStatus(Handle) -> c_uint;
    fn SCIPgetBestSol(Handle) -> Handle;
    fn SCIPgetSolVals(Handle, Handle, c_int, *const Handle, *mut f64) -> Code;
    fn SCIPgetDualbound(Handle) -> f64;
    fn SCIPgetNTotalNodes(Handle) -> i64;
});

const OKAY: Code = 1;
const INFINITY: f64 = 1e20;
const BEST_SOLUTION_FOUND: u64 = 0x1000_0000;
/// Before each node, and during and after its rounds of cuts.
const OFTEN: c_uint = 1 | 2 | 4;
const DID_NOT_FIND: c_uint = 3;
const FOUND_SOLUTION: c_uint = 15;

thread_local! {
    /// The hooks of the search that this thread is in. SCIP hands a callback its data only through a function of
    /// the library, and the hooks are where the library is found.
    static HOOKS: std::cell::Cell<*mut c_void> = const { std::cell::Cell::new(null_mut()) };
}

/// Calls a function of an instance's library on it, and returns early if that fails.
macro_rules! call {
    ($instance:expr, $function:ident($($argument:expr),*)) => {{
        let code = ($instance.api.$function)($instance.handle, $($argument),*);
        ensure!(code == OKAY, "{} failed with SCIP's error {code}", stringify!($function));
    }};
}

/// The loaded library.
pub struct Scip(ScipApi);

impl Scip {
    pub fn load(file: &Path) -> Result<Self> {
        let api = ScipApi::load(file)?;
        // SAFETY: it takes no arguments.
        let version = unsafe { (api.SCIPmajorVersion)() };
        ensure!(version == 10, "{} is SCIP {version}, whose constants are not those of SCIP 10", file.display());
        Ok(Self(api))
    }
}

impl Backend for Scip {
    fn solve(&self, program: &Program, orders: &Orders, listener: &mut dyn Listener) -> Result<Finish> {
        let mut instance = ScipInstance::new(&self.0, orders)?;
        program.columns.iter().try_for_each(|column| instance.add_column(column))?;
        program.rows.iter().try_for_each(|row| instance.add_row(row))?;
        curves::written(program)?.into_iter().try_for_each(|text| instance.add_written(text))?;
        instance.search(program.offset, orders.cutoff, listener)
    }
}

/// One program inside SCIP.
struct ScipInstance<'a> {
    api: &'a ScipApi,
    handle: Handle,
    /// One for each column. SCIP's problem keeps them alive.
    variables: Vec<Handle>,
}

struct ScipHooks<'a> {
    instance: &'a ScipInstance<'a>,
    listener: &'a mut dyn Listener,
}

impl<'a> ScipInstance<'a> {
    fn new(api: &'a ScipApi, orders: &Orders) -> Result<Self> {
        let mut instance = Self { api, handle: null_mut(), variables: Vec::new() };
        // SAFETY: these are the calls with which every use of SCIP begins, and `drop` frees what they make.
        unsafe {
            ensure!((api.SCIPcreate)(&raw mut instance.handle) == OKAY, "SCIP does not start");
            (api.SCIPsetMessagehdlrQuiet)(instance.handle, 1);
            call!(instance, SCIPincludeDefaultPlugins());
            call!(instance, SCIPcreateProbBasic(c"sunlit".as_ptr()));
        }
        let ours = [
            ("misc/catchctrlc", "FALSE".into()),
            ("lp/threads", orders.threads.min(64).to_string()),
            ("randomization/randomseedshift", orders.seed.to_string()),
            ("numerics/feastol", orders.tolerance.to_string()),
        ];
        for (name, value) in
            ours.into_iter().chain(orders.parameters.iter().map(|(name, value)| (&name[..], value.clone())))
        {
            let (c_name, c_value) = (CString::new(name)?, CString::new(&*value)?);
            // SAFETY: both are C strings. SCIP converts the value, and only warns of an unknown name.
            let is_set = unsafe {
                !(api.SCIPgetParam)(instance.handle, c_name.as_ptr()).is_null()
                    && (api.SCIPsetParam)(instance.handle, c_name.as_ptr(), c_value.as_ptr()) == OKAY
            };
            ensure!(is_set, "SCIP has no parameter `{name}` that takes `{value}`");
        }
        Ok(instance)
    }

    /// The variable of column `n` is called `xn`.
    fn add_column(&mut self, &Column { low, high, cost, is_integer, .. }: &Column) -> Result<()> {
        let (binary, integer, continuous) = (0, 1, 3);
        let kind = match is_integer {
            true if low >= 0.0 && high <= 1.0 => binary,
            true => integer,
            false => continuous,
        };
        let (name, mut variable) = (CString::new(format!("x{}", self.variables.len()))?, null_mut());
        // SAFETY: SCIP copies the name, and the problem holds the variable once we have released it.
        unsafe {
            call!(self, SCIPcreateVarBasic(&raw mut variable, name.as_ptr(), finite(low), finite(high), cost, kind));
            call!(self, SCIPaddVar(variable));
            self.variables.push(variable);
            call!(self, SCIPreleaseVar(&raw mut variable));
        }
        Ok(())
    }

    fn add_row(&self, row: &LinearRow) -> Result<()> {
        let (variables, weights): (Vec<_>, Vec<_>) =
            row.terms.iter().map(|&(column, weight)| (self.variables[column], weight)).unzip();
        let (count, variables, weights) = (row.terms.len().try_into()?, variables.as_ptr(), weights.as_ptr());
        let (mut made, name, low, high) = (null_mut(), c"".as_ptr(), finite(row.low), finite(row.high));
        // SAFETY: both arrays have `count` items and are copied, and a condition is a binary variable.
        unsafe {
            match row.condition.map(|column| self.variables[column]) {
                Some(when) => call!(
                    self,
                    SCIPcreateConsBasicIndicator(&raw mut made, name, when, count, variables, weights, high)
                ),
                None => {
                    call!(self, SCIPcreateConsBasicLinear(&raw mut made, name, count, variables, weights, low, high))
                }
            }
            call!(self, SCIPaddCons(made));
            call!(self, SCIPreleaseCons(&raw mut made));
        }
        Ok(())
    }

    fn add_written(&self, constraint: String) -> Result<()> {
        let (text, mut made, mut is_read) = (CString::new(constraint)?, null_mut(), 0);
        // SAFETY: the text is a C string, and the constraint exists if it was read. The flags are those of
        // `SCIPcreateConsBasic`.
        unsafe {
            call!(self, SCIPparseCons(&raw mut made, text.as_ptr(), 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, &raw mut is_read));
            ensure!(is_read != 0, "SCIP cannot read {text:?}");
            call!(self, SCIPaddCons(made));
            call!(self, SCIPreleaseCons(&raw mut made));
        }
        Ok(())
    }

    fn search(&self, offset: f64, cutoff: Option<f64>, listener: &mut dyn Listener) -> Result<Finish> {
        let (mut plugin, name) = (null_mut(), c"sunlit".as_ptr());
        // SAFETY: the problem is built and not yet solved, which is the stage that these calls need. The hooks
        // outlive the search, and those of an outer search come back after it.
        unsafe {
            call!(self, SCIPaddOrigObjoffset(offset));
            call!(self, SCIPsetObjlimit(finite(cutoff.unwrap_or(INFINITY))));
            if let Some(start) = listener.offer() {
                let (mut solution, mut is_stored) = (self.solution(&start)?, 0);
                call!(self, SCIPaddSolFree(&raw mut solution, &raw mut is_stored));
            }
            call!(self, SCIPincludeEventhdlrBasic(&raw mut plugin, name, name, on_solution, null_mut()));
            call!(self, SCIPsetEventhdlrInit(plugin, on_init));
            let (letter, priority) = (b'S' as c_char, 1 << 20);
            call!(
                self,
                SCIPincludeHeurBasic(
                    &raw mut plugin,
                    name,
                    name,
                    letter,
                    priority,
                    1,
                    0,
                    -1,
                    OFTEN,
                    0,
                    on_turn,
                    null_mut()
                )
            );
            let mut hooks = ScipHooks { instance: self, listener };
            let outer = HOOKS.replace((&raw mut hooks).cast());
            let code = (self.api.SCIPsolve)(self.handle);
            HOOKS.set(outer);
            ensure!(code == OKAY, "its search failed with SCIP's error {code}");
            let halt = match (self.api.SCIPgetStatus)(self.handle) {
                1 => Halt::Optimal,
                2 => Halt::Infeasible,
                3 | 4 => Halt::Unbounded,
                _ => Halt::Interrupted,
            };
            let nodes = (self.api.SCIPgetNTotalNodes)(self.handle);
            Ok(Finish { halt, best: self.best(), bound: (self.api.SCIPgetDualbound)(self.handle), nodes })
        }
    }

    /// A solution of SCIP's with these values, which the caller hands on.
    fn solution(&self, values: &[f64]) -> Result<Handle> {
        assert_eq!(values.len(), self.variables.len());
        let mut solution = null_mut();
        // SAFETY: there is a value for each variable.
        unsafe {
            call!(self, SCIPcreateOrigSol(&raw mut solution, null_mut()));
            call!(self, SCIPsetSolVals(solution, values.len() as c_int, self.variables.as_ptr(), values.as_ptr()));
        }
        Ok(solution)
    }

    fn best(&self) -> Option<Vec<f64>> {
        let (mut values, variables) = (vec![0.0; self.variables.len()], self.variables.as_ptr());
        // SAFETY: there is room for a value for each variable.
        unsafe {
            let best = Some((self.api.SCIPgetBestSol)(self.handle)).filter(|best| !best.is_null())?;
            let code =
                (self.api.SCIPgetSolVals)(self.handle, best, values.len() as c_int, variables, values.as_mut_ptr());
            (code == OKAY).then_some(values)
        }
    }
}

impl Drop for ScipInstance<'_> {
    fn drop(&mut self) {
        // SAFETY: the handle is this instance's own, and SCIP passes over a null one.
        unsafe { (self.api.SCIPfree)(&raw mut self.handle) };
    }
}

fn finite(number: f64) -> f64 {
    number.clamp(-INFINITY, INFINITY)
}

/// SAFETY: only inside `SCIPsolve`, and not across a call of SCIP's that may call back.
unsafe fn hooks<'a>() -> &'a mut ScipHooks<'a> {
    // SAFETY: `search` has put them there.
    unsafe { &mut *HOOKS.get().cast() }
}

unsafe extern "C" fn on_init(scip: Handle, handler: Handle) -> Code {
    // SAFETY: SCIP calls this inside `SCIPsolve`, once the problem is transformed.
    unsafe { (hooks().instance.api.SCIPcatchEvent)(scip, BEST_SOLUTION_FOUND, handler, null_mut(), null_mut()) }
}

unsafe extern "C" fn on_solution(_: Handle, _: Handle, _: Handle, _: Handle) -> Code {
    // SAFETY: SCIP calls this inside `SCIPsolve`.
    let ScipHooks { instance, listener } = unsafe { hooks() };
    instance.best().into_iter().for_each(|best| listener.solution(&best));
    OKAY
}

/// Our turn as one of SCIP's heuristics.
unsafe extern "C" fn on_turn(scip: Handle, _: Handle, _: c_uint, _: c_uint, result: *mut c_uint) -> Code {
    // SAFETY: SCIP calls this inside `SCIPsolve`, with a place for the result.
    unsafe {
        let (instance, mut is_stored) = (hooks().instance, 0);
        if let Some(Ok(mut solution)) = hooks().listener.offer().map(|values| instance.solution(&values)) {
            (instance.api.SCIPtrySolFree)(scip, &raw mut solution, 0, 0, 1, 1, 1, &raw mut is_stored);
        }
        *result = if is_stored == 0 { DID_NOT_FIND } else { FOUND_SOLUTION };
        match hooks().listener.progress((instance.api.SCIPgetDualbound)(scip)).is_break() {
            true => (instance.api.SCIPinterruptSolve)(scip),
            false => OKAY,
        }
    }
}
