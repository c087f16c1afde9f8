//! The numbers of R's serialisation format, from the chapter "Serialization Formats" of the R Internals manual.

/// The type of an item, in the low byte of its flags.
pub mod code {
    pub const SYMBOL: u8 = 1;
    pub const PAIRLIST: u8 = 2;
    pub const CLOSURE: u8 = 3;
    pub const ENVIRONMENT: u8 = 4;
    pub const PROMISE: u8 = 5;
    pub const CALL: u8 = 6;
    pub const SPECIAL: u8 = 7;
    pub const BUILTIN: u8 = 8;
    pub const STRING: u8 = 9;
    pub const LOGICAL: u8 = 10;
    pub const INTEGER: u8 = 13;
    pub const DOUBLE: u8 = 14;
    pub const COMPLEX: u8 = 15;
    pub const CHARACTER: u8 = 16;
    pub const DOTS: u8 = 17;
    pub const LIST: u8 = 19;
    pub const EXPRESSION: u8 = 20;
    pub const BYTECODE: u8 = 21;
    pub const EXTERNAL_POINTER: u8 = 22;
    pub const WEAK_REFERENCE: u8 = 23;
    pub const RAW: u8 = 24;
    pub const S4: u8 = 25;
    /// raot's own, found only in the packages that a program holds: a closure's body as the number of a unit.
    pub const COMPILED: u8 = 200;
    /// raot's own, found only between the processes of one program: functions and frames by the names of their code.
    pub const LIBRARY_FUNCTION: u8 = 201;
    pub const NATIVE_CLOSURE: u8 = 202;
    pub const NATIVE_FRAME: u8 = 203;
    pub const COMPACT: u8 = 238;
    pub const PAIRLIST_WITH_ATTRIBUTES: u8 = 239;
    pub const CALL_WITH_ATTRIBUTES: u8 = 240;
    pub const BASE_ENV: u8 = 241;
    pub const EMPTY_ENV: u8 = 242;
    pub const SHARED_CELL_USE: u8 = 243;
    pub const SHARED_CELL: u8 = 244;
    pub const PERSISTENT: u8 = 247;
    pub const PACKAGE: u8 = 248;
    pub const NAMESPACE: u8 = 249;
    pub const BASE_NAMESPACE: u8 = 250;
    pub const MISSING: u8 = 251;
    pub const UNBOUND: u8 = 252;
    pub const GLOBAL_ENV: u8 = 253;
    pub const NULL: u8 = 254;
    pub const REFERENCE: u8 = 255;
}

/// The other bits of an item's flags.
pub mod flag {
    pub const IS_OBJECT: i32 = 1 << 8;
    pub const HAS_ATTRIBUTES: i32 = 1 << 9;
    pub const HAS_TAG: i32 = 1 << 10;
    pub const BYTES: i32 = 1 << 13;
    pub const LATIN1: i32 = 1 << 14;
    pub const UTF8: i32 = 1 << 15;
    pub const S4: i32 = 1 << 16;
    pub const ASCII: i32 = 1 << 18;
    pub const LOCKED_BINDING: i32 = 1 << 26;
    pub const ACTIVE_BINDING: i32 = 1 << 27;
}
