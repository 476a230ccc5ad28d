# The image of a Kindred node, made from the archive that "mvn package" leaves in target/.
# The base needs Java 21 or newer, glibc, bash, coreutils, tar, and either curl or apt-get.
ARG BASE_IMAGE=eclipse-temurin:25-jre

FROM ${BASE_IMAGE} AS unpacked
COPY target/kindred-*.tar.gz /tmp/kindred.tar.gz
RUN mkdir -p /opt/kindred && tar -xzf /tmp/kindred.tar.gz -C /opt/kindred --strip-components=1

FROM ${BASE_IMAGE}
LABEL org.opencontainers.image.title="Kindred" \
      org.opencontainers.image.description="A distributed search engine for parent/child documents" \
      org.opencontainers.image.licenses="Apache-2.0"

RUN command -v curl || { apt-get update && apt-get install -y --no-install-recommends curl && rm -rf /var/lib/apt/lists/*; }

# A new volume takes its owner from the folder that it is mounted on.
RUN echo 'kindred:x:10001:10001::/var/lib/kindred:/usr/sbin/nologin' >>/etc/passwd \
 && echo 'kindred:x:10001:' >>/etc/group \
 && mkdir -p /var/lib/kindred /var/backups/kindred /etc/kindred/certs/node \
 && chown -R 10001:10001 /var/lib/kindred /var/backups/kindred /etc/kindred/certs

COPY --from=unpacked /opt/kindred /opt/kindred
COPY image/ /opt/kindred/bin/
RUN /opt/kindred/bin/kindred prepare || echo "This Java cannot archive classes, so nodes will start more slowly."

ENV PATH=/opt/kindred/bin:${PATH} \
    KINDRED_DATA=/var/lib/kindred \
    KINDRED_HOST=0.0.0.0

# By number, so that Kubernetes can tell that it is not root.
USER 10001:10001
WORKDIR /var/lib/kindred
VOLUME /var/lib/kindred
EXPOSE 9200 9300 9400
HEALTHCHECK --interval=10s --timeout=15s --start-period=5m CMD ["kindred-ready"]

ENTRYPOINT ["kindred"]
CMD ["start"]
