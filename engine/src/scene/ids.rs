//! Typed indices into the graph's arrays.

macro_rules! ids {
    ($($name:ident)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
ids!(GroupId MeshId MaterialId TextureId ImportId);

impl GroupId {
    /// The group that holds all others. It has no steps.
    pub const ROOT: Self = Self(0);
}
