# The command line and tcpdump, for the agent and for watch. From a checkout:
#
#   mvn -DskipTests package
#   docker build -f deploy/Dockerfile -t chainstitch cli/target
FROM eclipse-temurin:17-jre

# Only tcpdump gets the right to capture. A container must keep NET_RAW for that.
RUN apt-get update \
    && apt-get install -y --no-install-recommends tcpdump libcap2-bin \
    && setcap cap_net_raw=ep /usr/bin/tcpdump \
    && rm -r /var/lib/apt/lists/*

RUN --mount=target=/build \
    mkdir /opt/chainstitch \
    && tar -xzf "$(ls -t /build/chainstitch-*.tar.gz | head -n 1)" -C /opt/chainstitch --strip-components=1 --no-same-owner

USER 10001
ENTRYPOINT ["/opt/chainstitch/bin/chainstitch"]
