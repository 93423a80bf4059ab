//! The distances against worked values, and every kernel against its plain twin.

mod kernels;
mod samples;
mod scripts;
mod worked;
