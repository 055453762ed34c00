//! The systems that a program can be built for, and what each asks of a C compiler.

use clap::ValueEnum;

/// `zig cc` builds for every target. The second is its name in the `ziglang` package.
pub const ZIG_PROGRAMS: [&str; 2] = ["zig", "python-zig"];

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Target {
    /// A static executable for any Linux; also `linux`
    #[value(name = "x86_64-linux-musl", aliases = ["linux", "x86_64-unknown-linux-musl"])]
    Linux,
    /// The same for ARM
    #[value(name = "aarch64-linux-musl", alias = "aarch64-unknown-linux-musl")]
    ArmLinux,
    /// The same for RISC-V
    #[value(name = "riscv64-linux-musl", aliases = ["riscv64gc-unknown-linux-musl", "riscv64-unknown-linux-musl"])]
    RiscVLinux,
    /// Linked to glibc
    #[value(name = "x86_64-linux-gnu", alias = "x86_64-unknown-linux-gnu")]
    GnuLinux,
    /// The same for ARM
    #[value(name = "aarch64-linux-gnu", alias = "aarch64-unknown-linux-gnu")]
    ArmGnuLinux,
    /// An .exe that needs only Windows's own libraries; also `windows`
    #[value(name = "x86_64-windows-gnu", aliases = ["windows", "x86_64-pc-windows-gnu"])]
    Windows,
    /// For a Mac with an Apple CPU; also `macos`
    #[value(name = "aarch64-macos", aliases = ["macos", "aarch64-apple-darwin"])]
    Mac,
    /// For a Mac with an Intel CPU
    #[value(name = "x86_64-macos", alias = "x86_64-apple-darwin")]
    IntelMac,
}

impl Target {
    pub fn name(self) -> String {
        self.to_possible_value()
            .map(|value| value.get_name().to_owned())
            .unwrap_or_default()
    }

    /// Unless it is told a version of macOS, zig demands a recent one.
    pub fn name_for_zig(self) -> String {
        self.name().replace("-macos", "-macos.11.0")
    }

    pub fn name_for_clang(self) -> String {
        self.name().replace("-macos", "-apple-macos11")
    }

    pub fn is_static(self) -> bool {
        matches!(self, Self::Linux | Self::ArmLinux | Self::RiscVLinux)
    }

    pub fn is_mac(self) -> bool {
        matches!(self, Self::Mac | Self::IntelMac)
    }

    /// What is wrong with a compiler that defines these macros, if it builds for something else.
    pub fn mismatch(self, macros: &str) -> Option<&'static str> {
        let is_defined = |name: &str| macros.contains(&format!("#define {name} "));
        let cpu = match self {
            Self::ArmLinux | Self::ArmGnuLinux | Self::Mac => "__aarch64__",
            Self::RiscVLinux => "__riscv",
            Self::Linux | Self::GnuLinux | Self::Windows | Self::IntelMac => "__x86_64__",
        };
        let system = match self {
            Self::Windows => "_WIN32",
            Self::Mac | Self::IntelMac => "__APPLE__",
            _ => "__linux__",
        };
        let wants_glibc = matches!(self, Self::GnuLinux | Self::ArmGnuLinux);
        match is_defined("__GLIBC__") {
            // It could not be asked, and the build will say why.
            _ if macros.is_empty() => None,
            _ if !is_defined(system) => Some("builds for another system"),
            _ if !is_defined(cpu) => Some("builds for another CPU"),
            true if !wants_glibc => Some("links glibc, not musl"),
            false if wants_glibc => Some("links another C library than glibc"),
            _ => None,
        }
    }

    /// The commands that usually build for it on this machine, the best first.
    pub fn usual_compilers(self) -> Vec<String> {
        let mut commands = match self {
            Self::Windows => vec!["x86_64-w64-mingw32-gcc".to_owned()],
            Self::Mac | Self::IntelMac if cfg!(target_os = "macos") => vec!["clang".to_owned()],
            Self::Mac | Self::IntelMac => Vec::new(),
            _ => vec![format!("{}-gcc", self.name())],
        };
        if self.is_static()
            && cfg!(target_os = "linux")
            && self.name().starts_with(std::env::consts::ARCH)
        {
            commands.push("musl-gcc".to_owned());
        }
        commands.extend(ZIG_PROGRAMS.map(|zig| format!("{zig} cc")));
        commands
    }
}
