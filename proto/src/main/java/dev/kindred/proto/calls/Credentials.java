package dev.kindred.proto.calls;

import io.grpc.Metadata;

/** How a call presents its API key. */
public final class Credentials {
    /** Holds {@code Bearer KEY}. */
    public static final Metadata.Key<String> AUTHORIZATION =
            Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);

    private Credentials() {}
}
