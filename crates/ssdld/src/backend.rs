//! The choice of vector instructions, made at run time.

use fearless_simd::Level;

/// A set of vector instructions that this CPU has. All of them give the same distances, bit for bit.
#[derive(Clone, Copy, Debug)]
pub struct Backend {
    name: &'static str,
    pub(crate) level: Level,
}

impl Backend {
    /// Every back end that runs here, fastest first. The portable one, `scalar`, is always last.
    pub fn available() -> Vec<Self> {
        let detected = Level::new();
        let levels = [
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("avx512", detected.as_avx512().map(Level::Avx512)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("avx2", detected.as_avx2().map(Level::Avx2)),
            #[cfg(target_arch = "aarch64")]
            ("neon", detected.as_neon().map(Level::Neon)),
            ("scalar", Some(Level::fallback())),
        ];
        levels.into_iter().filter_map(|(name, level)| Some(Self { name, level: level? })).collect()
    }

    /// The fastest back end that runs here.
    pub fn best() -> Self {
        Self::available()[0]
    }

    /// `avx512`, `avx2`, `neon` or `scalar`.
    pub fn name(self) -> &'static str {
        self.name
    }
}

/// Compiles an expression once for each back end, and evaluates it on one.
///
/// fearless_simd's own macro would also compile it for two levels of SSE, which nothing selects.
macro_rules! dispatch {
    ($backend:expr, $simd:ident => $work:expr) => {
        match $backend.level {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            fearless_simd::Level::Avx512($simd) => dispatch!(@on $simd, $work),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            fearless_simd::Level::Avx2($simd) => dispatch!(@on $simd, $work),
            #[cfg(target_arch = "aarch64")]
            fearless_simd::Level::Neon($simd) => dispatch!(@on $simd, $work),
            _ => {
                let $simd = fearless_simd::Fallback::new();
                $work
            }
        }
    };
    (@on $simd:ident, $work:expr) => {
        fearless_simd::Simd::vectorize($simd, #[inline(always)] || $work)
    };
}
pub(crate) use dispatch;
