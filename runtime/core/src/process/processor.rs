//! Checks that the processor has the instructions that the program's typed code was made for.

macro_rules! first_absent {
    ($wanted:expr; $($name:tt)*) => {
        $wanted.find(|feature| match *feature {
            $($name => !std::arch::is_x86_feature_detected!($name),)*
            "bmi" => !std::arch::is_x86_feature_detected!("bmi1"),
            _ => false,
        })
    };
}

/// `features` are LLVM's names, separated by commas. Those that generated code has no use for are not checked.
pub(crate) fn check(features: &str) -> Result<(), String> {
    let absent = first_absent!(features.split(',');
        "sse3" "ssse3" "sse4.1" "sse4.2" "sse4a" "popcnt" "lzcnt" "bmi2" "movbe" "adx" "avx" "avx2" "fma" "f16c" "gfni"
        "avx512f" "avx512dq" "avx512vl" "avx512bw" "avx512cd" "avx512vbmi" "avx512vbmi2" "avx512vpopcntdq" "avx512ifma"
        "avx512vnni" "avx512bitalg" "avx512fp16" "avxvnni" "avxifma" "tbm"
    );
    absent.map_or(Ok(()), |feature| {
        Err(format!(
            "this program was built for a processor with {feature}, which this one lacks; build it with --cpu portable"
        ))
    })
}
