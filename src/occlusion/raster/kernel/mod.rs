//! The inner loops, which read and write the pixels of the depth buffer.
//!
//! [`operations`] lists them as a trait. [`scalar`] implements it plainly, and is the one to read
//! first. [`vector`] implements it with SIMD, and fills contours by [`scanline`]. Both leave the
//! pixels between two clusters to [`seams`].

mod operations;
mod scalar;
mod scanline;
mod seams;
mod vector;

pub use self::operations::Kernel;
pub use self::scalar::ScalarKernel;
pub use self::scanline::Scanner;
pub use self::vector::VectorKernel;
