//! Settings that take one of a few named values.

/// A setting with a few values, each with the name by which users choose it.
pub trait Choice: Copy + PartialEq + 'static {
    const ALL: &[(Self, &'static str)];

    fn name(self) -> &'static str {
        let entry = Self::ALL.iter().find(|(value, _)| *value == self);
        entry.map_or("", |(_, name)| name)
    }
}
