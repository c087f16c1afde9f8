//! Checks that the processor has the instructions that the program's typed code was made for, and chooses its version.

use std::sync::atomic::{AtomicU8, Ordering};

/// How many of the program's further versions the processor can run. Each entry to typed code reads it.
#[unsafe(export_name = "raot_processor_level")]
static LEVEL: AtomicU8 = AtomicU8::new(0);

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
fn first_absent(features: &str) -> Option<&str> {
    first_absent!(features.split(',');
        "sse3" "ssse3" "sse4.1" "sse4.2" "popcnt" "lzcnt" "bmi2" "movbe" "avx" "avx2" "fma" "f16c"
        "avx512f" "avx512dq" "avx512vl" "avx512bw" "avx512cd"
    )
}

/// `versions` has the features of each, separated by semicolons. The program cannot do without the first.
pub(crate) fn check(versions: &str) -> Result<(), String> {
    let mut absent = versions.split(';').map(first_absent);
    if let Some(feature) = absent.next().flatten() {
        return Err(format!(
            "this program was built for a processor with {feature}, which this one lacks; \
             build it without --cpu, or with --cpu portable"
        ));
    }
    LEVEL.store(absent.take_while(Option::is_none).count() as u8, Ordering::Relaxed);
    Ok(())
}
