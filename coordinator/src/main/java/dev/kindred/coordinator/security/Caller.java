package dev.kindred.coordinator.security;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.KeyRecord;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Right;
import io.grpc.Context;
import java.security.MessageDigest;

/** The holder of a valid key. */
record Caller(KeyRecord key) {
    /** Set for the length of a call, and so also for the calls that serving it makes to other public services. */
    static final Context.Key<Caller> CURRENT = Context.key("kindred-caller");

    private static final char SEAL_MARK = '~';
    private static final int SEAL_HEX_DIGITS = 32;

    static Caller unrestricted(String name) {
        KeyRecord.Builder key = KeyRecord.newBuilder();
        key.getDescriptionBuilder()
                .setName(name)
                .addGrantsBuilder()
                .setRight(Right.RIGHT_ADMIN)
                .setIndexPattern("*");
        return new Caller(key.build());
    }

    String name() {
        return key.getDescription().getName();
    }

    boolean has(Right right, String index) {
        return key.getDescription().getGrantsList().stream()
                .anyMatch(grant -> grant.getRightValue() >= right.getNumber()
                        && Wildcards.matches(grant.getIndexPattern(), index));
    }

    boolean runsTheCluster() {
        return has(Right.RIGHT_ADMIN, "*");
    }

    /** Signs the id of a scroll or a point in time, so that it is of use only with this key. */
    String seal(String id) {
        return id.isEmpty() ? id : id + SEAL_MARK + signature(id);
    }

    String unseal(String sealed) {
        int mark = sealed.lastIndexOf(SEAL_MARK);
        if (mark < 0
                || !MessageDigest.isEqual(seal(sealed.substring(0, mark)).getBytes(UTF_8), sealed.getBytes(UTF_8))) {
            throw forbidden("use a scroll or a point in time that another key opened");
        }
        return sealed.substring(0, mark);
    }

    KindredException forbidden(String action) {
        return new KindredException(ErrorCode.FORBIDDEN, "the key [" + name() + "] may not " + action);
    }

    private String signature(String id) {
        return Hashing.hmacSha256(key.getSealSecret().toByteArray())
                .hashString(id, UTF_8)
                .toString()
                .substring(0, SEAL_HEX_DIGITS);
    }
}
