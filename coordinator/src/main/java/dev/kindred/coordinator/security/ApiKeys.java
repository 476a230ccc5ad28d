package dev.kindred.coordinator.security;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import com.google.protobuf.ByteString;
import java.security.SecureRandom;
import java.util.Base64;

/** Makes keys, and the hashes that stand for them in storage. */
public final class ApiKeys {
    /** The key that {@code kindred certs} makes. Nodes know it from their security folder, not from the masters. */
    public static final String ADMIN = "admin";

    private static final String PREFIX = "kin_";
    private static final int RANDOM_BYTES = 32;
    private static final SecureRandom RANDOM = new SecureRandom();

    private ApiKeys() {}

    public static String generate() {
        return PREFIX
                + Base64.getUrlEncoder()
                        .withoutPadding()
                        .encodeToString(randomSecret().toByteArray());
    }

    public static ByteString hash(String key) {
        return ByteString.copyFrom(Hashing.sha256().hashString(key, UTF_8).asBytes());
    }

    static ByteString randomSecret() {
        byte[] bytes = new byte[RANDOM_BYTES];
        RANDOM.nextBytes(bytes);
        return ByteString.copyFrom(bytes);
    }

    static boolean looksLikeKey(String text) {
        return text.startsWith(PREFIX);
    }
}
