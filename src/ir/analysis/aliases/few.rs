//! A set that gives up when it grows large, which keeps an analysis linear in the size of the program.

use crate::limits::Thresholds;

const MOST_MEMBERS: usize = 64;

/// The size past which the analysis stops keeping a set.
pub fn most_members(thresholds: &Thresholds) -> usize {
    if thresholds.gives_up_early {
        1
    } else {
        MOST_MEMBERS
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Few<T> {
    /// In order.
    These(Vec<T>),
    Any,
}

impl<T> Default for Few<T> {
    fn default() -> Self {
        Self::These(Vec::new())
    }
}

impl<T: Copy + Ord> Few<T> {
    pub fn one(member: T) -> Self {
        Self::These(vec![member])
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::These(members) if members.is_empty())
    }

    pub fn may_contain(&self, member: T) -> bool {
        match self {
            Self::These(members) => members.binary_search(&member).is_ok(),
            Self::Any => true,
        }
    }

    /// Whether some member may pass the test. Of `Any`, nothing is known, so one may.
    pub fn may_have(&self, test: impl Fn(T) -> bool) -> bool {
        match self {
            Self::These(members) => members.iter().any(|&member| test(member)),
            Self::Any => true,
        }
    }

    pub fn insert(&mut self, member: T) {
        let Self::These(members) = self else { return };
        match members.binary_search(&member) {
            Ok(_) => {}
            Err(_) if members.len() == MOST_MEMBERS => *self = Self::Any,
            Err(position) => members.insert(position, member),
        }
    }

    pub fn give_up_past(&mut self, most: usize) {
        if matches!(self, Self::These(members) if members.len() > most) {
            *self = Self::Any;
        }
    }

    pub fn add_all(&mut self, other: &Self) {
        let Self::These(members) = other else {
            return *self = Self::Any;
        };
        for &member in members {
            self.insert(member);
        }
    }
}
