FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo install --locked --path . --root /installed

# The same Debian release, so that the C library is the one that the binary was linked against.
FROM debian:bookworm-slim
RUN useradd --uid 1000 --user-group --home-dir /data --shell /usr/sbin/nologin skyholm \
    && install --directory --owner skyholm --group skyholm /data
COPY --from=build /installed/bin/skyholm /usr/local/bin/skyholm
COPY LICENSE NOTICE.md /usr/share/doc/skyholm/

# By number, so that an orchestrator can tell that it is not root.
USER 1000:1000
WORKDIR /data
VOLUME /data
EXPOSE 25565/tcp
HEALTHCHECK --interval=30s --timeout=10s --start-period=2m CMD ["skyholm", "health"]

# With no shell in between, SIGTERM reaches the server, which saves and exits.
STOPSIGNAL SIGTERM
ENTRYPOINT ["skyholm"]
CMD ["run"]
