ARG NODE_IMAGE=node:26-trixie-slim

# The result is JavaScript and wasm, the same for every platform, so this stage is never emulated.
FROM --platform=$BUILDPLATFORM ${NODE_IMAGE} AS build
WORKDIR /source
COPY . .
RUN npm pack --pack-destination /tmp

FROM ${NODE_IMAGE} AS install
COPY --from=build /tmp/playfit-*.tgz /tmp/
RUN npm install --global --ignore-scripts --prefix /opt/playfit /tmp/playfit-*.tgz

FROM ${NODE_IMAGE}
COPY packaging/install-programs /tmp/
RUN /tmp/install-programs && rm /tmp/install-programs
COPY --from=install /opt/playfit /opt/playfit
# As the command on the PATH, it also drops root for `docker exec` and for the health check.
COPY packaging/entry /usr/local/bin/playfit
ENV PLAYFIT_HOME=/config \
    PUID=1000 \
    PGID=1000 \
    UMASK=022 \
    TZ=Etc/UTC \
    NVIDIA_DRIVER_CAPABILITIES=compute,video,utility
VOLUME /config
EXPOSE 14000
HEALTHCHECK --interval=1m --timeout=15s --start-period=1m CMD ["playfit", "ping"]
ENTRYPOINT ["tini", "--", "playfit"]
CMD ["serve"]
