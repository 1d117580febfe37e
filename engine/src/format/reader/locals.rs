//! The names that `use`, `repeat` and `let` give.

use std::rc::Rc;

use super::parameter_value::Value;
use crate::format::table::Row;

pub(super) enum Local {
    Named(Rc<str>, Value),
    /// Gives a name to each of its cells. As one entry, a wide row costs no more than a narrow one.
    Row(Row),
}

impl Local {
    #[inline]
    pub fn value(&self, name: &str) -> Option<Value> {
        match self {
            Self::Named(own, value) => (**own == *name).then(|| value.clone()),
            Self::Row(row) => row.cell(name).map(Value::Cell),
        }
    }

    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Named(name, _) => vec![name],
            Self::Row(row) => row.table().names(),
        }
    }
}
