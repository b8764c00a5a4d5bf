//! Telling a float that has been rounded.

/// Beyond this, products of floats overflow.
pub(crate) const FLOAT_RANGE: f64 = 1e150;
/// A float whose last bits are zero, this many of them, is taken to be exact.
const SPARE_BITS: u32 = 16;

/// Whether a float needs nearly all its bits, as 0.1 and 1/3 do, and 0.5 and 1e6 do not.
pub fn looks_rounded(value: f64) -> bool {
    value.abs() < FLOAT_RANGE && value.to_bits().trailing_zeros() < SPARE_BITS
}
