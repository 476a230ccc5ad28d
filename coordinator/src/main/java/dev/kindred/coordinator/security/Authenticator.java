package dev.kindred.coordinator.security;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.util.Base64;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the caller by the {@code authorization} header: {@code Bearer KEY}, {@code ApiKey KEY}, or basic. */
final class Authenticator {
    private final Cluster cluster;
    private final ByteString adminKeyHash;

    Authenticator(Cluster cluster, ByteString adminKeyHash) {
        this.cluster = cluster;
        this.adminKeyHash = adminKeyHash;
    }

    Caller authenticate(@Nullable String header) {
        if (header == null) {
            throw refused(
                    "this cluster needs an API key: send 'Authorization: Bearer KEY', or the key's name and the key as basic authentication");
        }
        String[] parts = header.strip().split(" +", 2);
        if (parts.length < 2 || !Set.of("bearer", "apikey", "basic").contains(parts[0].toLowerCase(Locale.ROOT))) {
            throw refused("the authorization must be Bearer, ApiKey or Basic");
        }
        if (ApiKeys.looksLikeKey(parts[1])) {
            return holderOf(parts[1]);
        }
        String[] nameAndKey = decode(parts[1]).split(":", 2);
        Caller caller = holderOf(nameAndKey.length == 2 ? nameAndKey[1] : "");
        if (!caller.name().equals(nameAndKey[0])) {
            throw invalid();
        }
        return caller;
    }

    private Caller holderOf(String key) {
        ByteString hash = ApiKeys.hash(key);
        if (hash.equals(adminKeyHash)) {
            return Caller.unrestricted(ApiKeys.ADMIN);
        }
        if (cluster.view().current().version() == 0) {
            // Waiting for the masters here would let callers with no valid key tie up the node.
            throw new KindredException(
                    ErrorCode.NO_MASTER, "this node has not joined its cluster yet, so it cannot check the key");
        }
        return new Caller(cluster.state().catalog().findKey(hash).orElseThrow(Authenticator::invalid));
    }

    private static String decode(String base64) {
        try {
            return new String(Base64.getDecoder().decode(base64), UTF_8);
        } catch (IllegalArgumentException e) {
            throw invalid();
        }
    }

    private static KindredException invalid() {
        return refused("the API key is not valid");
    }

    private static KindredException refused(String reason) {
        return new KindredException(ErrorCode.UNAUTHENTICATED, reason);
    }
}
