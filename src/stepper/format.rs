//! Reals as C's `printf` shows them.

fn name_if_not_finite(value: f64) -> Option<&'static str> {
    match value {
        f64::INFINITY => Some("inf"),
        f64::NEG_INFINITY => Some("-inf"),
        _ if value.is_nan() => Some("nan"),
        _ => None,
    }
}

/// `%f`
pub fn fixed(value: f64) -> String {
    name_if_not_finite(value).map_or_else(|| format!("{value:.6}"), str::to_owned)
}

/// `%.*E`, whose exponent has a sign and at least two digits.
pub fn scientific(value: f64, decimals: usize) -> String {
    if let Some(name) = name_if_not_finite(value) {
        return name.to_owned();
    }
    let text = format!("{value:.decimals$E}");
    let (digits, exponent) = text.split_once('E').unwrap_or_default();
    match exponent.strip_prefix('-') {
        Some(magnitude) => format!("{digits}E-{magnitude:0>2}"),
        None => format!("{digits}E+{exponent:0>2}"),
    }
}
