# The image: the static program and CA roots, for DNS over TLS. packaging/build puts both into a
# folder, and builds this with that folder as its context.
FROM scratch

COPY nosolicit /usr/bin/
COPY ca-certificates.crt /etc/ssl/certs/
COPY copyright /usr/share/doc/nosolicit/

ARG VERSION
LABEL org.opencontainers.image.title=nosolicit \
      org.opencontainers.image.description="Milter that tells recipients what kind of mail they got" \
      org.opencontainers.image.licenses=GPL-3.0-or-later \
      org.opencontainers.image.version=$VERSION

ENV PATH=/usr/bin
USER 65532:65532
EXPOSE 8865
# Without this, Docker takes `docker kill -s HUP` for a stop, and turns its restart policy off.
STOPSIGNAL SIGTERM

# These are flags, so that they hold whatever is mounted on /etc/nosolicit.
ENTRYPOINT ["/usr/bin/nosolicit"]
CMD ["serve", "--socket", "inet:0.0.0.0:8865", "--classify"]

# With the socket named, this reads no configuration, so neither a typo nor dead DNS fails it.
HEALTHCHECK --interval=30s --timeout=15s --start-period=10s \
    CMD ["/usr/bin/nosolicit", "doctor", "--daemon-only", "--socket", "inet:127.0.0.1:8865"]
