//! What a stand-in says that it is.

pub fn version(tool: &str) -> String {
    format!(
        "otf-synth {}, standing in for {tool}\n",
        env!("CARGO_PKG_VERSION")
    )
}
