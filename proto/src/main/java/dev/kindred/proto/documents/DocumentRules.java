package dev.kindred.proto.documents;

import com.google.common.base.Utf8;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndexAction;
import dev.kindred.proto.v1.UpdateAction;
import dev.kindred.proto.v1.WriteCondition;
import dev.kindred.proto.v1.WriteStamp;

/** What can be said against a write or a get without looking at its index. */
public final class DocumentRules {
    private DocumentRules() {}

    public static void check(DocumentWrite write) {
        checkAddress(write.getAddress(), !write.hasIndex() || write.hasCondition());
        checkCondition(write.getCondition());
        switch (write.getActionCase()) {
            case INDEX -> checkIndex(write.getIndex(), write.getCondition());
            case UPDATE -> checkUpdate(write.getUpdate(), write.getCondition());
            case DELETE -> {}
            case ACTION_NOT_SET -> throw illegal("a write needs an action: index, update or delete");
        }
    }

    public static void checkAddress(DocumentAddress address, boolean needsId) {
        if (address.getIndex().isEmpty()) {
            throw illegal("the index is missing");
        }
        if (needsId && address.getId().isEmpty()) {
            throw illegal("the id is missing");
        }
        checkId("index's name", address.getIndex());
        checkId("type", address.getType());
        checkId("id", address.getId());
        checkId("routing", address.getRouting());
        checkId("parent's id", address.getParent());
    }

    public static void checkId(String what, String text) {
        int bytes;
        try {
            bytes = Utf8.encodedLength(text);
        } catch (IllegalArgumentException unpairedSurrogate) {
            throw illegal("the " + what + " is not valid Unicode: it has half of a surrogate pair");
        }
        if (bytes > DocumentLimits.MAX_ID_BYTES) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the " + what + " is too long: it has " + bytes + " bytes, and may have "
                            + DocumentLimits.MAX_ID_BYTES);
        }
    }

    private static void checkIndex(IndexAction index, WriteCondition condition) {
        if (index.getCreateOnly() && condition.getKindCase() != WriteCondition.KindCase.KIND_NOT_SET) {
            throw illegal("a create cannot have [if_seq_no] or an external [version]; use index");
        }
    }

    private static void checkUpdate(UpdateAction update, WriteCondition condition) {
        if (update.getDoc().isEmpty()) {
            throw illegal("an update requires [doc]");
        }
        if (condition.hasExternalVersion() || condition.hasExternalVersionOrEqual()) {
            throw illegal("an update cannot have an external [version]; use [if_seq_no] and [if_primary_term]");
        }
        if (condition.hasLastWrite()
                && (update.getDocAsUpsert() || !update.getUpsert().isEmpty())) {
            throw illegal("[if_seq_no] cannot be combined with an upsert");
        }
    }

    private static void checkCondition(WriteCondition condition) {
        if (condition.getExternalVersion() < 0 || condition.getExternalVersionOrEqual() < 0) {
            throw illegal("[version] must not be negative");
        }
        WriteStamp stamp = condition.getLastWrite();
        if (condition.hasLastWrite() && (stamp.getSeqNo() < 0 || stamp.getPrimaryTerm() < 1)) {
            throw illegal("[if_seq_no] must be at least 0, and [if_primary_term] at least 1");
        }
    }

    private static KindredException illegal(String reason) {
        return KindredException.illegalArgument(reason);
    }
}
