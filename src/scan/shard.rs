//! One job's part of a scan.

use std::str::FromStr;

use crate::InputError;
use crate::files::number::refused;
use crate::input::check_count;

/// Part I of N: the points whose number leaves the same remainder as I, on division by N.
///
/// Parts 0 and N are the same, so a job array may count from 0 or from 1. It parses from "I/N".
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    remainder: usize,
    count: usize,
}

impl Shard {
    /// Part `index`, from 0 to `count`, of `count` parts.
    pub fn new(index: usize, count: usize) -> Result<Self, InputError> {
        check_count("number of shards", count, 1..=1_000_000)?;
        check_count("shard", index, 0..=count)?;
        Ok(Self { remainder: index % count, count })
    }

    /// Whether it holds the point with this number. The first point is number 1.
    pub fn contains(&self, point: usize) -> bool {
        point % self.count == self.remainder
    }
}

impl Default for Shard {
    /// The whole scan.
    fn default() -> Self {
        Self { remainder: 0, count: 1 }
    }
}

impl FromStr for Shard {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        let whole = |part: &str| part.trim().parse().ok();
        let parts = text.split_once('/').and_then(|(index, count)| whole(index).zip(whole(count)));
        let (index, count) =
            parts.ok_or_else(|| refused("shard", text, "not I/N", "write it like 3/10"))?;
        Self::new(index, count)
    }
}
