//! Values that a `repeat` gives over and over, stored once each.

use std::ops::{Deref, Index};

use foldhash::HashSet;

/// How many values are remembered for sharing. To remember all would cost a scene without repeats too much.
const REMEMBERED: usize = 4093;

/// Mostly distinct values, each known by its number.
#[derive(Clone)]
pub struct Interned<T> {
    values: Vec<T>,
    /// For each hint, the last value that came with it.
    recent: Vec<u32>,
    /// The values that have one user, which may overwrite them.
    private: HashSet<u32>,
}

/// A list that takes only four bytes for a value that it has seen lately.
#[derive(Clone)]
pub struct InternedList<T> {
    values: Interned<T>,
    numbers: Vec<u32>,
}

impl<T> Default for Interned<T> {
    fn default() -> Self {
        Self {
            values: Vec::new(),
            recent: vec![u32::MAX; REMEMBERED],
            private: HashSet::default(),
        }
    }
}

impl<T> Default for InternedList<T> {
    fn default() -> Self {
        Self {
            values: Interned::default(),
            numbers: Vec::new(),
        }
    }
}

impl<T: PartialEq> Interned<T> {
    /// The number of the value, if [`Self::add`] would not store it again.
    pub fn find(&self, value: &T, hint: u32) -> Option<u32> {
        let number = self.recent[hint as usize % REMEMBERED];
        (self.values.get(number as usize) == Some(value)).then_some(number)
    }

    /// Returns its number. Equal values should come with equal hints, and others seldom.
    pub fn add(&mut self, value: T, hint: u32) -> u32 {
        let number = &mut self.recent[hint as usize % REMEMBERED];
        if self.values.get(*number as usize) != Some(&value) {
            *number = self.values.len() as u32;
            self.values.push(value);
        }
        *number
    }

    /// Gives one user of the value `number` another value, and returns the number of that.
    ///
    /// The user then has a copy of its own, so changing it in every frame takes no more memory.
    pub fn replace(&mut self, number: u32, value: T) -> u32 {
        if self.private.contains(&number) {
            self.values[number as usize] = value;
            return number;
        }
        let number = self.values.len() as u32;
        self.values.push(value);
        self.private.insert(number);
        number
    }
}

impl<T> Deref for Interned<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.values
    }
}

impl<T: PartialEq> InternedList<T> {
    /// `hint` is as for [`Interned::add`].
    pub fn push(&mut self, value: T, hint: u32) {
        self.numbers.push(self.values.add(value, hint));
    }

    pub fn set(&mut self, index: usize, value: T) {
        self.numbers[index] = self.values.replace(self.numbers[index], value);
    }

    /// Elements with the same number have the same value, until one of them is set.
    pub fn number(&self, index: usize) -> u32 {
        self.numbers[index]
    }

    pub fn value(&self, number: u32) -> &T {
        &self.values[number as usize]
    }

    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.numbers
            .iter()
            .map(|&number| &self.values[number as usize])
    }
}

impl<T> Index<usize> for InternedList<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        &self.values[self.numbers[index] as usize]
    }
}
