# Built from the unpacked entry: docker build -t otf-synth .
FROM rust:1.95-bookworm AS build
COPY source /source
RUN cargo install --locked --path /source --root /opt/otf-synth

FROM debian:bookworm-slim
COPY bin /opt/otf-synth/bin
COPY --from=build /opt/otf-synth/bin/otf-synth /opt/otf-synth/bin/otf-synth
ENV PATH=/opt/otf-synth/bin:$PATH
CMD ["otf-synth", "--help"]
