//! The simulated rigs and the quirks that ship inside the binary.

macro_rules! rigs {
    ($folder:literal: $($name:literal,)*) => {
        &[$(($name, include_str!(concat!("../../../rigs/", $folder, $name, ".yaml")))),*]
    };
}

/// Names and texts.
pub(crate) const RIGS: &[(&str, &str)] = rigs!["":
    "uno-sim",
    "uno-20mhz-sim",
    "uno-8mhz-sim",
    "attiny85-sim",
    "esp8266-sim",
    "esp32c3-sim",
    "esp32c3-hal-sim",
    "pico-sim",
    "dpi-hub75-sim",
    "dpi-ws2812-sim",
    "dpi-extras-sim",
];

/// Names and texts.
pub(crate) const QUIRKS: &[(&str, &str)] = rigs!["quirks/":
    "dual-pin-stretch",
    "hsync-row-drop",
    "interrupt-gap",
    "lost-blue-bit",
    "rmt-underrun",
    "short-low",
    "silent-mode-change",
];
