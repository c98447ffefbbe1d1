//! Reads and writes LP and MPS files, through HiGHS. The format follows from the extension, `.lp` or `.mps`.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::path::Path;

use highs_sys::*;

use crate::design::{Objective, Part, Row, Sense, Variable};
use crate::highs_start::start_highs;
use crate::tolerance::SMALLEST_ENTRY;
use crate::{Fault, Refusal};

/// A mixed-integer program with a name for each row.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MipFile {
    /// The variables and rows.
    pub part: Part,
    /// What to optimise.
    pub objective: Objective,
    /// One for each row.
    pub row_names: Vec<String>,
}

impl MipFile {
    /// Reads a file, and returns HiGHS's warnings with it. A refusal is in HiGHS's words if it is about syntax.
    pub fn read(path: &Path) -> Result<(MipFile, Vec<String>), Refusal> {
        let metadata = std::fs::metadata(path).map_err(|cause| Refusal(cause.to_string()))?;
        // HiGHS copies names unchecked, into room that only the file's size can vouch for.
        if !metadata.is_file() {
            return Err(Refusal("it is not a regular file".to_owned()));
        }
        let size = metadata.len();
        let highs = Instance::new();
        let name = c_path(path).map_err(Refusal)?;
        // SAFETY: the instance is live, and the name ends in NUL.
        if unsafe { Highs_readModel(highs.pointer, name.as_ptr()) } == STATUS_ERROR {
            return Err(Refusal(highs.first_error()));
        }
        // SAFETY: the instance is live.
        if unsafe { Highs_getHessianNumNz(highs.pointer) } > 0 {
            return Err(Refusal("a quadratic objective is not supported".to_owned()));
        }
        let file = highs.model(size as usize)?;
        Ok((file, highs.messages("WARNING:")))
    }

    /// Writes a file. All names must be valid in the format, and unique.
    pub fn write(&self, path: &Path) -> Result<(), Fault> {
        let highs = Instance::new();
        let failed = || Fault(format!("HiGHS cannot write the model: {}", highs.first_error()));
        if !highs.pass(self) {
            return Err(failed());
        }
        let name = c_path(path).map_err(Fault)?;
        // SAFETY: the instance is live, and the name ends in NUL.
        match unsafe { Highs_writeModel(highs.pointer, name.as_ptr()) } {
            STATUS_ERROR => Err(failed()),
            _ => Ok(()),
        }
    }
}

fn c_path(path: &Path) -> Result<CString, String> {
    CString::new(path.as_os_str().as_encoded_bytes()).map_err(|_| "the file's name has a NUL in it".to_owned())
}

type Log = RefCell<Vec<String>>;

/// A HiGHS instance whose log goes into a list, and never to standard output.
struct Instance {
    pointer: *mut c_void,
    /// Boxed, because HiGHS holds its address.
    log: Box<Log>,
}

unsafe extern "C" fn record(
    _: c_int,
    message: *const c_char,
    _: *const HighsCallbackDataOut,
    _: *mut HighsCallbackDataIn,
    log: *mut c_void,
) {
    // SAFETY: HiGHS passes a C string, and the address that `Instance::new` gave it, whose log outlives the instance.
    let (message, log) = unsafe { (CStr::from_ptr(message), &*log.cast::<Log>()) };
    log.borrow_mut().push(message.to_string_lossy().into_owned());
}

impl Instance {
    fn new() -> Self {
        let log = Box::<Log>::default();
        start_highs();
        // SAFETY: the options exist and have these types. `drop` destroys the instance before the log is freed.
        let pointer = unsafe {
            let pointer = Highs_create();
            Highs_setBoolOptionValue(pointer, c"log_to_console".as_ptr(), 0);
            // By default HiGHS drops tiny coefficients, and refuses huge ones.
            Highs_setDoubleOptionValue(pointer, c"small_matrix_value".as_ptr(), SMALLEST_ENTRY);
            Highs_setDoubleOptionValue(pointer, c"large_matrix_value".as_ptr(), f64::INFINITY);
            Highs_setCallback(pointer, Some(record), std::ptr::from_ref::<Log>(&log).cast_mut().cast());
            Highs_startCallback(pointer, kHighsCallbackLogging);
            pointer
        };
        Instance { pointer, log }
    }

    fn messages(&self, prefix: &str) -> Vec<String> {
        self.log.borrow().iter().filter_map(|line| Some(line.strip_prefix(prefix)?.trim().to_owned())).collect()
    }

    fn first_error(&self) -> String {
        self.messages("ERROR:").into_iter().next().unwrap_or_else(|| "HiGHS gives no reason".to_owned())
    }

    /// The model that was read from a file of `size` bytes.
    fn model(&self, size: usize) -> Result<MipFile, Refusal> {
        // SAFETY: the instance is live.
        let counts = unsafe { [Highs_getNumCol, Highs_getNumRow, Highs_getNumNz].map(|count| count(self.pointer)) };
        let [columns, rows, entries] = counts.map(|count| count as usize);
        let mut arrays = Arrays::sized(columns, rows, entries);
        arrays.fill_from(self);
        // HiGHS copies a name of any length. None is longer than the file, or than the few that it makes up itself.
        let mut buffer = vec![0u8; size + kHighsMaximumStringLength as usize];
        let mut name = |get: unsafe extern "C" fn(*const c_void, HighsInt, *mut c_char) -> HighsInt, index: usize| {
            // SAFETY: the instance is live, and the buffer holds any name.
            let status = unsafe { get(self.pointer, index as HighsInt, buffer.as_mut_ptr().cast()) };
            let name = CStr::from_bytes_until_nul(&buffer).ok().filter(|_| status != STATUS_ERROR);
            let unnamed = || Refusal(self.messages("WARNING:").pop().unwrap_or_else(|| self.first_error()));
            name.map(|name| name.to_string_lossy().into_owned()).ok_or_else(unnamed)
        };
        let variables = (0..columns).map(|at| arrays.variable(at, name(Highs_getColName, at)?));
        let variables = variables.collect::<Result<_, _>>()?;
        Ok(MipFile {
            part: Part { variables, rows: (0..rows).map(|at| arrays.row(at)).collect(), constraints: Vec::new() },
            objective: arrays.objective(),
            row_names: (0..rows).map(|at| name(Highs_getRowName, at)).collect::<Result<_, _>>()?,
        })
    }

    fn pass(&self, file: &MipFile) -> bool {
        let name = |pass: unsafe extern "C" fn(*const c_void, HighsInt, *const c_char) -> HighsInt, at, name: &str| {
            // SAFETY: the instance is live, and the name ends in NUL. HiGHS checks the index.
            CString::new(name).is_ok_and(|name| unsafe { pass(self.pointer, at, name.as_ptr()) } != STATUS_ERROR)
        };
        Arrays::of(file).pass_to(self)
            && file.part.variables.iter().zip(0..).all(|(variable, at)| name(Highs_passColName, at, &variable.name))
            && file.row_names.iter().zip(0..).all(|(row, at)| name(Highs_passRowName, at, row))
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: the instance is live, and is not used again.
        unsafe { Highs_destroy(self.pointer) }
    }
}

/// A model in the arrays of HiGHS's C interface, row by row.
struct Arrays {
    sense: HighsInt,
    offset: f64,
    costs: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    kinds: Vec<HighsInt>,
    row_lower: Vec<f64>,
    row_upper: Vec<f64>,
    /// One more than there are rows.
    starts: Vec<HighsInt>,
    indices: Vec<HighsInt>,
    values: Vec<f64>,
}

impl Arrays {
    fn sized(columns: usize, rows: usize, entries: usize) -> Self {
        Arrays {
            sense: OBJECTIVE_SENSE_MINIMIZE,
            offset: 0.0,
            costs: vec![0.0; columns],
            lower: vec![0.0; columns],
            upper: vec![0.0; columns],
            kinds: vec![VAR_TYPE_CONTINUOUS; columns],
            row_lower: vec![0.0; rows],
            row_upper: vec![0.0; rows],
            starts: vec![entries as HighsInt; rows + 1],
            indices: vec![0; entries],
            values: vec![0.0; entries],
        }
    }

    fn of(file: &MipFile) -> Self {
        let mut arrays = Arrays::sized(file.part.variables.len(), file.part.rows.len(), 0);
        if file.objective.sense == Sense::Maximise {
            arrays.sense = OBJECTIVE_SENSE_MAXIMIZE;
        }
        arrays.offset = file.objective.constant;
        file.objective.terms.iter().for_each(|&(at, cost)| arrays.costs[at] = cost);
        for (at, variable) in file.part.variables.iter().enumerate() {
            (arrays.lower[at], arrays.upper[at]) = (variable.lower, variable.upper);
            arrays.kinds[at] = if variable.integer { VAR_TYPE_INTEGER } else { VAR_TYPE_CONTINUOUS };
        }
        for (at, row) in file.part.rows.iter().enumerate() {
            (arrays.row_lower[at], arrays.row_upper[at]) = (row.lower, row.upper);
            arrays.indices.extend(row.terms.iter().map(|term| term.0 as HighsInt));
            arrays.values.extend(row.terms.iter().map(|term| term.1));
            arrays.starts[at + 1] = arrays.values.len() as HighsInt;
        }
        arrays
    }

    /// The arrays must have been sized for the instance's model.
    fn fill_from(&mut self, highs: &Instance) {
        let (mut columns, mut rows, mut entries) = (0, 0, 0);
        // SAFETY: the instance is live, and each array has the length that HiGHS fills.
        unsafe {
            Highs_getLp(
                highs.pointer,
                MATRIX_FORMAT_ROW_WISE,
                &mut columns,
                &mut rows,
                &mut entries,
                &mut self.sense,
                &mut self.offset,
                self.costs.as_mut_ptr(),
                self.lower.as_mut_ptr(),
                self.upper.as_mut_ptr(),
                self.row_lower.as_mut_ptr(),
                self.row_upper.as_mut_ptr(),
                self.starts.as_mut_ptr(),
                self.indices.as_mut_ptr(),
                self.values.as_mut_ptr(),
                self.kinds.as_mut_ptr(),
            );
        }
    }

    fn pass_to(&self, highs: &Instance) -> bool {
        // SAFETY: the instance is live, and each array is at least as long as the count that goes with it.
        let status = unsafe {
            Highs_passMip(
                highs.pointer,
                self.costs.len() as HighsInt,
                self.row_lower.len() as HighsInt,
                self.values.len() as HighsInt,
                MATRIX_FORMAT_ROW_WISE,
                self.sense,
                self.offset,
                self.costs.as_ptr(),
                self.lower.as_ptr(),
                self.upper.as_ptr(),
                self.row_lower.as_ptr(),
                self.row_upper.as_ptr(),
                self.starts.as_ptr(),
                self.indices.as_ptr(),
                self.values.as_ptr(),
                self.kinds.as_ptr(),
            )
        };
        status != STATUS_ERROR
    }

    fn variable(&self, at: usize, name: String) -> Result<Variable, Refusal> {
        let (lower, upper) = (self.lower[at], self.upper[at]);
        match self.kinds[at] {
            VAR_TYPE_SEMI_CONTINUOUS => Err(Refusal(format!("semi-continuous variable \"{name}\" is not supported"))),
            VAR_TYPE_SEMI_INTEGER => Err(Refusal(format!("semi-integer variable \"{name}\" is not supported"))),
            VAR_TYPE_CONTINUOUS => Ok(Variable { name, lower, upper, integer: false }),
            _ => Ok(Variable { name, lower: lower.ceil() + 0.0, upper: upper.floor(), integer: true }),
        }
    }

    fn row(&self, at: usize) -> Row {
        let entries = self.starts[at] as usize..self.starts[at + 1] as usize;
        let terms = entries.map(|entry| (self.indices[entry] as usize, self.values[entry])).collect();
        Row { terms, lower: self.row_lower[at], upper: self.row_upper[at] }
    }

    fn objective(&self) -> Objective {
        Objective {
            sense: if self.sense == OBJECTIVE_SENSE_MAXIMIZE { Sense::Maximise } else { Sense::Minimise },
            terms: self.costs.iter().copied().enumerate().filter(|term| term.1 != 0.0).collect(),
            constant: self.offset,
        }
    }
}
