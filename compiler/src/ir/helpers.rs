//! The functions of the runtime and the C library that generated code calls.

use super::Ty::{self, Any, Float, Int, Pointer, Void};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Its result depends on its arguments alone, and any arguments are safe.
    None,
    /// It reads what its arguments point at, which typed code never changes, and any arguments are safe.
    Reads,
    /// It leaves the program's variables alone, but must run exactly where it stands.
    Private,
    Any,
}

pub struct Signature {
    pub symbol: &'static str,
    pub params: &'static [Ty],
    pub result: Ty,
    pub effect: Effect,
}

macro_rules! helpers {
    ($($effect:ident { $($name:ident = $symbol:literal ($($param:ident),*) -> $result:ident;)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Helper { $($($name,)*)* }

        impl Helper {
            pub fn signature(self) -> Signature {
                match self {$($(
                    Self::$name => Signature { symbol: $symbol, params: &[$($param),*], result: $result, effect: Effect::$effect },
                )*)*}
            }
        }
    };
}

helpers! {
    Any {
        Constant = "raot_constant" (Any, Int) -> Any;
        Closure = "raot_closure" (Any, Int) -> Any;
        Load = "raot_load" (Any, Int) -> Any;
        LoadLocal = "raot_load_local" (Any, Int, Int) -> Any;
        LoadSubscript = "raot_load_subscript" (Any, Int) -> Any;
        Store = "raot_store" (Any, Int, Any) -> Int;
        StoreOuter = "raot_store_outer" (Any, Int, Any) -> Int;
        Update = "raot_update" (Any, Int, Pointer, Int, Any) -> Int;
        Call = "raot_call" (Any, Int, Pointer, Int) -> Any;
        CallValue = "raot_call_value" (Any, Int, Any) -> Any;
        Append = "raot_append" (Any, Int, Int, Any, Any) -> Any;
        Binary = "raot_binary" (Any, Int, Int, Any, Any) -> Any;
        Unary = "raot_unary" (Any, Int, Int, Any) -> Any;
        Subscript = "raot_subscript" (Any, Int, Int, Any, Any) -> Any;
        MatrixSubscript = "raot_matrix_subscript" (Any, Int, Any, Any, Any) -> Any;
        Field = "raot_field" (Any, Int, Int, Any) -> Any;
        Condition = "raot_condition" (Any, Int, Any) -> Int;
        LogicalOperand = "raot_logical_operand" (Any, Int, Int, Any) -> Any;
        Switch = "raot_switch" (Any, Int, Any) -> Int;
        LoopOver = "raot_loop_over" (Any, Int, Int, Int, Any) -> Int;
        LoopRange = "raot_loop_range" (Any, Int, Int, Int, Any, Any) -> Int;
        LoopCount = "raot_loop_count" (Any, Int, Int, Int, Int, Any) -> Int;
        LoopNext = "raot_loop_next" (Any, Int, Int) -> Int;
        Clear = "raot_clear" (Any, Int) -> Void;
        Return = "raot_return" (Any, Any) -> Any;
        Jump = "raot_jump" (Any, Int) -> Any;
        CatchJump = "raot_catch_jump" (Any) -> Int;
    }
    Private {
        Retain = "raot_retain" (Any) -> Void;
        Release = "raot_release" (Any) -> Void;
        Visible = "raot_visible" (Int) -> Void;
    }
    Reads {
        Rows = "raot_rows" (Any) -> Int;
    }
    None {
        Power = "raot_power" (Float, Float) -> Float;
    }
}
