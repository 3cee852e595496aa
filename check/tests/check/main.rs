//! The checker, on waveforms built edge by edge from the datasheets' bit strings.

mod advice;
mod annotate;
mod borders;
mod change;
mod cut;
mod decode;
mod driver;
mod faults;
mod page;
mod pipe;
mod story;
mod text;
mod timing;
mod wave;
