//! Arguments that several commands share.

use std::path::PathBuf;

use clap::Args;
use ledrig_judge::clocked::ClockedChip;
use ledrig_judge::{Order, Standard};
use ledrig_rig::{InputError, Protocol, SignalOptions};
use ledrig_trace::{OpenOptions, SampleRate};

#[derive(Args)]
#[command(next_help_heading = "Report")]
pub(crate) struct ReportArgs {
    /// Print the report as JSON, and nothing else
    #[arg(long)]
    pub(crate) json: bool,
    /// Write the report in every format, with the captures taken, to this folder
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    /// Make warnings fail
    #[arg(long)]
    pub(crate) strict: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Signal")]
pub(crate) struct SignalArgs {
    /// A chip from `ledrig chips`, or the path of a profile [default: any measured part, as ws2812b]
    #[arg(long, value_name = "NAME")]
    chip: Option<String>,
    /// What highs are held to [default: parts]
    #[arg(long, value_enum, ignore_case = true, value_name = "STANDARD")]
    hold_to: Option<StandardName>,
    /// A lane that carries data; repeat it for more [default: those with LED data]
    #[arg(long = "lane", value_name = "NAME")]
    lanes: Vec<String>,
    /// Pixels in each frame; without it, some pauses cannot be told from resets
    #[arg(long, value_name = "N")]
    pixels: Option<u32>,
    /// The colour order, such as RGB or GRBW, where it differs from the chip's
    #[arg(long)]
    order: Option<Order>,
    /// The probe sits before an inverting buffer
    #[arg(long)]
    invert: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum StandardName {
    /// Will real LEDs show what was meant?
    Parts,
    /// That, and is every high inside the chip's window?
    Datasheet,
}

impl SignalArgs {
    pub(crate) fn options(self) -> SignalOptions {
        let mut options = SignalOptions::default();
        (options.chip, options.lanes, options.pixels) = (self.chip, self.lanes, self.pixels);
        (options.order, options.invert) = (self.order, self.invert);
        options.hold_to = self.hold_to.map(|name| match name {
            StandardName::Parts => Standard::Parts,
            StandardName::Datasheet => Standard::Datasheet,
        });
        options
    }
}

#[derive(Args)]
#[command(next_help_heading = "Other signals")]
pub(crate) struct BusArgs {
    /// The kind of signal; give a lane its role with --lane SIGNAL=LANE [default: the chip's,
    /// or else recognised]
    #[arg(long, value_enum, ignore_case = true)]
    protocol: Option<ProtocolName>,
    /// HUB75: the clocks that each line should have
    #[arg(long, value_name = "N")]
    columns: Option<u32>,
    /// HUB75: the row addresses that there should be, such as 16 for a 1/16 scan
    #[arg(long, value_name = "N")]
    addresses: Option<u32>,
    /// HUB75: the bits that each colour should have
    #[arg(long, value_name = "N")]
    planes: Option<u32>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ProtocolName {
    #[value(alias = "ws2812")]
    OneWire,
    Clocked,
    Hub75,
    Servo,
    Stepper,
    Spi,
    Pattern,
}

impl BusArgs {
    pub(crate) fn refine(self, mut signal: SignalOptions) -> Result<SignalOptions, InputError> {
        (signal.columns, signal.addresses, signal.planes) =
            (self.columns, self.addresses, self.planes);
        signal.recognise = self.protocol.is_none();
        let is_clocked = |name: &&str| ClockedChip::named(name).is_some();
        if let (Some(ProtocolName::OneWire), Some(name)) =
            (self.protocol, signal.chip.as_deref().filter(is_clocked))
        {
            return Err(InputError::Other(format!(
                "`{name}` is a clocked chip, not a one-wire one"
            )));
        }
        signal.protocol = match self.protocol.unwrap_or(ProtocolName::OneWire) {
            ProtocolName::OneWire => Protocol::OneWire,
            ProtocolName::Clocked => Protocol::Clocked,
            ProtocolName::Hub75 => Protocol::Hub75,
            ProtocolName::Servo => Protocol::Servo,
            ProtocolName::Stepper => Protocol::Stepper,
            ProtocolName::Spi => Protocol::Spi,
            ProtocolName::Pattern => Protocol::Pattern,
        };
        Ok(signal)
    }
}

#[derive(Args)]
pub(crate) struct CaptureArgs {
    /// A sigrok, VCD, CSV, Saleae or raw capture; the format is told from the content
    #[arg(value_name = "CAPTURE")]
    pub(crate) path: PathBuf,
    /// The analyzer's rate, such as 24MHz; overrides the file's, and is needed for raw samples
    #[arg(long, value_name = "RATE")]
    sample_rate: Option<SampleRate>,
    /// How many channels raw samples have [default: 8]
    #[arg(long, value_name = "N")]
    channels: Option<u16>,
}

impl CaptureArgs {
    pub(crate) fn options(&self) -> OpenOptions {
        let mut options = OpenOptions::default();
        (options.sample_rate, options.channels) = (self.sample_rate, self.channels);
        options
    }
}
