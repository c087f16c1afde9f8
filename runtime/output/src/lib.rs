//! R's formatting and printing for raot. Methods for classes are in the library's `output` folder.

mod cat;
mod cells;
mod conversion;
mod decimal;
mod format;
mod layout;
mod marks;
mod number;
mod object_size;
mod paste;
mod pretty;
mod print;
mod sprintf;
mod style;
mod text;
