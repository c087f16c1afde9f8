//! The processor that typed code is made for.

use inkwell::OptimizationLevel;
use inkwell::targets::{CodeModel, InitializationConfig, RelocMode, Target, TargetMachine};

use crate::source::failure::Failure;

/// Each level of x86-64 with what it adds to the one before, and processors that have at least that.
const LEVELS: [(&str, &str, &str); 4] = [
    ("x86-64", "", "portable"),
    ("x86-64-v2", "+sse3,+ssse3,+sse4.1,+sse4.2,+popcnt", "nehalem westmere sandybridge ivybridge"),
    (
        "x86-64-v3",
        "+avx,+avx2,+fma,+f16c,+bmi,+bmi2,+lzcnt,+movbe",
        "haswell broadwell skylake alderlake znver1 znver2 znver3",
    ),
    (
        "x86-64-v4",
        "+avx512f,+avx512dq,+avx512vl,+avx512bw,+avx512cd",
        "skylake-avx512 cascadelake icelake-client icelake-server sapphirerapids znver4 znver5",
    ),
];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cpu {
    name: String,
    /// The model that instructions are scheduled for.
    tuning: String,
    features: String,
    /// Whether there are to be versions for the higher levels too.
    has_versions: bool,
}

impl Cpu {
    pub fn portable() -> Self {
        Self::of_level(0, "generic")
    }

    /// Every x86-64 processor, each at the speed of its level.
    pub fn any() -> Self {
        Self { has_versions: true, ..Self::portable() }
    }

    pub fn native() -> Self {
        let features = TargetMachine::get_host_cpu_features().to_string();
        let has = |feature: &str| feature.is_empty() || features.split(',').any(|present| present == feature);
        let reached = LEVELS.iter().take_while(|(_, added, _)| added.split(',').all(has)).count();
        Self::of_level(reached - 1, &TargetMachine::get_host_cpu_name().to_string())
    }

    fn of_level(level: usize, tuning: &str) -> Self {
        let features = Vec::from_iter(LEVELS[..=level].iter().skip(1).map(|(_, added, _)| *added)).join(",");
        Self { name: LEVELS[level].0.to_owned(), tuning: tuning.to_owned(), features, has_versions: false }
    }

    /// Those to make versions for, from the least: itself, or the baseline, AVX2 and AVX-512.
    pub(super) fn levels(&self) -> Vec<Self> {
        match self.has_versions {
            true => [0, 2, 3].map(|level| Self::of_level(level, "generic")).into(),
            false => vec![self.clone()],
        }
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// A processor gets the instructions of its level, so that a program can check for all that it uses.
    pub fn named(name: &str) -> Result<Self, String> {
        if name == "native" {
            return Ok(Self::native());
        }
        let names_of =
            |&(level, _, models): &(&'static str, &str, &'static str)| std::iter::once(level).chain(models.split(' '));
        let Some(level) = LEVELS.iter().position(|level| names_of(level).any(|known| known == name)) else {
            return Err(format!(
                "the choices are native, {}",
                LEVELS.iter().flat_map(names_of).collect::<Vec<_>>().join(", ")
            ));
        };
        Ok(Self::of_level(level, if level == 0 || name.starts_with("x86-64") { "generic" } else { name }))
    }

    fn enabled(&self) -> impl Iterator<Item = &str> {
        self.features.split(',').filter_map(|feature| feature.strip_prefix('+'))
    }

    pub(super) fn required_features(&self) -> String {
        self.enabled().collect::<Vec<_>>().join(",")
    }

    pub(super) fn has(&self, feature: &str) -> bool {
        self.enabled().any(|enabled| enabled == feature)
    }

    /// For each typed function. Kernels choose their own width, which LLVM must not split.
    pub(super) fn attributes(&self) -> [(&str, &str); 4] {
        [
            ("target-cpu", &self.name),
            ("tune-cpu", &self.tuning),
            ("target-features", &self.features),
            ("min-legal-vector-width", "512"),
        ]
    }

    pub(super) fn machine(&self, level: OptimizationLevel) -> Result<TargetMachine, Failure> {
        static INITIALISED: std::sync::Once = std::sync::Once::new();
        INITIALISED.call_once(|| Target::initialize_x86(&InitializationConfig::default()));
        let triple = TargetMachine::get_default_triple();
        let target = Target::from_triple(&triple).map_err(|_| Failure::new("raot makes code for x86-64 only"))?;
        let machine = target.create_target_machine(
            &triple,
            &self.name,
            &self.features,
            level,
            RelocMode::PIC,
            CodeModel::Default,
        );
        machine.ok_or_else(|| Failure::new(format!("LLVM cannot make code for the processor `{}`", self.name)))
    }
}
