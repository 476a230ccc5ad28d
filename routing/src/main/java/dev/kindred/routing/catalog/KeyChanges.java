package dev.kindred.routing.catalog;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.KeyRecord;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Grant;
import dev.kindred.proto.v1.Right;
import java.util.List;
import java.util.regex.Pattern;

/** Decides the creation and revocation of API keys. */
final class KeyChanges {
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,63}");
    private static final int MAX_KEYS = 1_000;
    private static final int MAX_GRANTS = 100;
    private static final int MAX_PATTERN_CHARS = 255;

    private KeyChanges() {}

    static Catalog add(Catalog catalog, KeyRecord key) {
        String name = key.getDescription().getName();
        List<Grant> grants = key.getDescription().getGrantsList();
        if (!NAME.matcher(name).matches()) {
            throw KindredException.illegalArgument(
                    "a key's name is up to 64 letters, digits, '.', '_' or '-', which [" + name + "] is not");
        }
        if (grants.isEmpty() || grants.size() > MAX_GRANTS) {
            throw KindredException.illegalArgument("a key needs from 1 to " + MAX_GRANTS + " grants");
        }
        for (Grant grant : grants) {
            if (grant.getRight() == Right.UNRECOGNIZED
                    || grant.getIndexPattern().isEmpty()
                    || grant.getIndexPattern().length() > MAX_PATTERN_CHARS) {
                throw KindredException.illegalArgument(
                        "a grant needs a right and an index pattern of up to " + MAX_PATTERN_CHARS + " characters");
            }
        }
        if (catalog.keys().stream()
                .anyMatch(other -> other.getDescription().getName().equals(name))) {
            throw KindredException.illegalArgument("a key is already named [" + name + "]");
        }
        if (catalog.keys().size() >= MAX_KEYS) {
            throw new KindredException(ErrorCode.LIMIT_EXCEEDED, "a cluster may have at most " + MAX_KEYS + " keys");
        }
        return catalog.edit(record -> record.addKeys(key));
    }

    static Catalog revoke(Catalog catalog, String name) {
        List<KeyRecord> kept = catalog.keys().stream()
                .filter(key -> !key.getDescription().getName().equals(name))
                .toList();
        if (kept.size() == catalog.keys().size()) {
            throw new KindredException(ErrorCode.NOT_FOUND, "no such key [" + name + "]");
        }
        return catalog.edit(record -> record.clearKeys().addAllKeys(kept));
    }
}
