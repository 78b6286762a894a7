//! Units, in a header or after a value.

use crate::import::options::Role;

/// How many views, bytes or seconds one `unit` is.
pub fn scale(role: Role, unit: &str) -> Option<f64> {
    let unit = unit.to_lowercase();
    match role {
        Role::Views => count(&unit),
        Role::Size => bytes(&unit),
        Role::Length | Role::Time | Role::Elapsed => seconds(&unit),
        _ => None,
    }
}

fn count(unit: &str) -> Option<f64> {
    Some(match unit {
        "views" | "view" => 1.0,
        "k" | "thousand" | "thousands" | "000s" => 1e3,
        "m" | "million" | "millions" => 1e6,
        "b" | "bn" | "billion" | "billions" => 1e9,
        _ => return None,
    })
}

fn bytes(unit: &str) -> Option<f64> {
    Some(match unit.strip_suffix('s').unwrap_or(unit) {
        "bit" => 0.125,
        "kbit" => 125.0,
        "mbit" => 125e3,
        "gbit" => 125e6,
        "b" | "byte" => 1.0,
        "kb" | "kbyte" | "kilobyte" => 1e3,
        "mb" | "mbyte" | "megabyte" => 1e6,
        "gb" | "gbyte" | "gigabyte" => 1e9,
        "tb" | "terabyte" => 1e12,
        // A bare letter is how ls and du write powers of 1024.
        "kib" | "k" => 1024.0,
        "mib" | "m" => 1_048_576.0,
        "gib" | "g" => 1_073_741_824.0,
        "tib" => 1_099_511_627_776.0,
        _ => return None,
    })
}

pub fn seconds(unit: &str) -> Option<f64> {
    Some(match unit {
        "ns" | "nanos" | "nanoseconds" => 1e-9,
        "us" | "µs" | "μs" | "usec" | "micros" | "microseconds" => 1e-6,
        "ms" | "msec" | "millis" | "milliseconds" => 1e-3,
        "s" | "sec" | "secs" | "second" | "seconds" => 1.0,
        "m" | "min" | "mins" | "minute" | "minutes" => 60.0,
        "h" | "hr" | "hrs" | "hour" | "hours" => 3600.0,
        "d" | "day" | "days" => 86_400.0,
        _ => return None,
    })
}
