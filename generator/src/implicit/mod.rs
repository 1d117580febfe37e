//! Surfaces from values on a grid, and the files that hold such grids.

mod cases;
mod imagej;
mod marching;
mod nrrd;
mod pages;
mod slices;
mod voxels;

pub(crate) use marching::{Grid, march};
pub(crate) use nrrd::read_nrrd;
pub(crate) use slices::read_slices;
