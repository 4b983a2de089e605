//! The `otf-synth` command.

fn main() -> std::process::ExitCode {
    otf_synth::cli::main()
}
