fn main(){otf_synth::tmp()}
