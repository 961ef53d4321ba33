# Oriel's entry for the MiniZinc Challenge: see docs/challenge.md.
ARG BASE=minizinc/mznc2026:latest

FROM rust:1.95-slim AS rust

# Built on the base image, so that the program links against that image's C library.
FROM $BASE AS build
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends build-essential ca-certificates
ENV CARGO_HOME=/usr/local/cargo RUSTUP_HOME=/usr/local/rustup PATH=/usr/local/cargo/bin:$PATH
COPY --from=rust /usr/local/cargo /usr/local/cargo
COPY --from=rust /usr/local/rustup /usr/local/rustup
COPY . /source
RUN cargo install --locked --path /source --root /opt/oriel

FROM $BASE
# With `local`, the image is an entry for the local search class.
ARG CLASS=
ENV ORIEL_CLASS=$CLASS
COPY --from=build /opt/oriel/bin/fzn-oriel /opt/oriel/bin/
COPY challenge/set-up challenge/fzn-oriel-entry /opt/oriel/bin/
RUN /opt/oriel/bin/set-up
