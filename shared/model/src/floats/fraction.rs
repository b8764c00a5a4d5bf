//! The number that a modeller meant by a float.

use crate::linear::gcd;

/// A float that is off by no more than this share of itself has only been through a few operations.
pub const NOISE: f64 = 4e-15;
/// The most significant digits that a decimal is taken to have been written with.
const DIGITS: usize = 11;
/// The largest denominator that is recognised in a float such as 1/3.
const MAX_DENOMINATOR: f64 = 1e4;
/// Up to here every integer is a float.
const EXACT: f64 = (1_u64 << 53) as f64;

/// A fraction in its lowest terms, with a positive denominator. Arithmetic gives `None` beyond 128 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fraction {
    numerator: i128,
    denominator: i128,
}

impl Fraction {
    pub const ZERO: Self = Self::whole(0);
    pub const ONE: Self = Self::whole(1);

    pub const fn whole(value: i128) -> Self {
        Self { numerator: value, denominator: 1 }
    }

    fn new(numerator: i128, denominator: i128) -> Option<Self> {
        let divisor = i128::try_from(gcd(numerator.unsigned_abs(), denominator.unsigned_abs())).ok()?;
        let divisor = divisor * denominator.signum();
        Some(Self { numerator: numerator.checked_div(divisor)?, denominator: denominator / divisor })
    }

    pub fn power_of_ten(exponent: i32) -> Option<Self> {
        let power = Self::whole(10_i128.checked_pow(exponent.unsigned_abs())?);
        if exponent < 0 { Self::ONE.over(power) } else { Some(power) }
    }

    /// The short decimal or simple fraction that the float is, but for noise.
    pub fn read(value: f64) -> Option<Self> {
        if value.abs() <= EXACT && value.fract() == 0.0 {
            return Some(Self::whole(value as i128));
        }
        Self::decimal(value).or_else(|| Self::convergent(value))
    }

    /// The short decimal that the float is, but for noise.
    pub fn decimal(value: f64) -> Option<Self> {
        let text = format!("{value:.0$e}", DIGITS - 1);
        let (digits, exponent) = text.split_once('e')?;
        let unit = Self::power_of_ten(exponent.parse::<i32>().ok()? + 1 - DIGITS as i32)?;
        Self::whole(digits.replace('.', "").parse().ok()?).times(unit).filter(|decimal| decimal.is_near(value))
    }

    /// Follows the continued fraction.
    fn convergent(value: f64) -> Option<Self> {
        let (mut earlier, mut latest, mut rest) = ((0.0, 1.0), (1.0, 0.0), value);
        loop {
            let whole = rest.floor();
            (earlier, latest) = (latest, (whole * latest.0 + earlier.0, whole * latest.1 + earlier.1));
            // Beyond this, some fraction is near every float.
            (latest.1 <= MAX_DENOMINATOR && (latest.0 * latest.1).abs() * NOISE < 1e-4).then_some(())?;
            let fraction = Self::new(latest.0 as i128, latest.1 as i128)?;
            if fraction.is_near(value) {
                return Some(fraction);
            }
            rest = (rest - whole).recip();
        }
    }

    fn is_near(self, value: f64) -> bool {
        (self.to_f64() - value).abs() <= NOISE * value.abs()
    }

    pub fn to_f64(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }

    pub fn to_integer(self) -> Option<i64> {
        self.numerator.try_into().ok().filter(|_| self.denominator == 1)
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        let (left, right, denominator) = self.beside(other)?;
        Self::new(left.checked_add(right)?, denominator)
    }

    pub fn times(self, other: Self) -> Option<Self> {
        Self::new(self.numerator.checked_mul(other.numerator)?, self.denominator.checked_mul(other.denominator)?)
    }

    pub fn over(self, other: Self) -> Option<Self> {
        self.times(Self::new(other.denominator, other.numerator)?)
    }

    /// The largest fraction of which both are whole multiples.
    pub fn common_unit(self, other: Self) -> Option<Self> {
        let (left, right, denominator) = self.beside(other)?;
        Self::new(gcd(left.unsigned_abs(), right.unsigned_abs()).try_into().ok()?, denominator)
    }

    /// Both numerators over the least common denominator.
    fn beside(self, other: Self) -> Option<(i128, i128, i128)> {
        let Self { numerator: mine, denominator: theirs } = Self::new(self.denominator, other.denominator)?;
        let denominator = self.denominator.checked_mul(theirs)?;
        Some((self.numerator.checked_mul(theirs)?, other.numerator.checked_mul(mine)?, denominator))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_are_read_as_they_were_meant() {
        let meant = [(0.1 + 0.2, 3, 10), (7.0 * 1e-9, 7, 1_000_000_000), (-1.0 / 3.0, -1, 3), (0.7 / 60.0, 7, 600)];
        for (value, numerator, denominator) in meant {
            assert_eq!(Fraction::read(value), Fraction::new(numerator, denominator), "{value}");
        }
        for value in [2_f64.sqrt(), 0.1 + 0.2 - 0.3, 1000.1 - 1000.0, 1e300, f64::INFINITY, f64::NAN] {
            assert_eq!(Fraction::read(value), None, "{value}");
        }
    }
}
