#!/bin/sh
# Packs the competition entry.
# usage: syntcomp/pack.sh [ARCHIVE]    (default: target/otf-synth-syntcomp.tar.gz)
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
archive=${1:-$root/target/otf-synth-syntcomp.tar.gz}
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

cargo build --release --locked --manifest-path "$root/Cargo.toml" --target-dir "$root/target"
mkdir "$stage/bin" "$stage/source"
cp "$root/target/release/otf-synth" "$root/syntcomp/otf-synth-entry" "$stage/bin"
for link in "$root"/syntcomp/*-sequential "$root"/syntcomp/*-parallel; do
    ln -s otf-synth-entry "$stage/bin/$(basename "$link")"
    ln -s otf-synth-entry "$stage/bin/starexec_run_$(basename "$link")"
done
ln -s otf-synth-entry "$stage/bin/starexec_run_default"
for item in Cargo.toml Cargo.lock README.md LICENSE-MIT LICENSE-APACHE src grammar benches tests specs docs; do
    cp -R "$root/$item" "$stage/source"
done
cp "$root/syntcomp/Dockerfile" "$root/syntcomp/readme.txt" "$stage"
{
    echo "otf-synth may be used under either of the two licences below, at your option."
    for licence in LICENSE-MIT LICENSE-APACHE; do
        printf '\n---- %s ----\n\n' "$licence"
        cat "$root/$licence"
    done
} >"$stage/license.txt"
echo "otf-synth: on-the-fly reactive synthesis from TLSF" >"$stage/starexec_description.txt"

tar -czf "$archive.part" -C "$stage" .
mv "$archive.part" "$archive"
echo "$archive"
