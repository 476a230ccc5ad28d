package dev.kindred.rest.documents;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.IndexAction;
import dev.kindred.proto.v1.WriteCondition;
import dev.kindred.proto.v1.WriteStamp;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.json.JsonValue;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a URL or a bulk action line says about one write. The two share their names and their rules. */
final class WriteOptions {
    /** The options that a URL may carry. */
    private static final List<String> PARAMETERS = List.of("if_seq_no", "if_primary_term", "version", "version_type");

    /** What the Java clients write for a version that was not given. */
    static final long ANY_VERSION = -3;
    /** What they write for the version of a create, which says again that the document must not exist. */
    private static final long NO_DOCUMENT = -4;

    enum VersionType {
        INTERNAL,
        EXTERNAL,
        EXTERNAL_GTE
    }

    static final Map<String, VersionType> VERSION_TYPES = Map.of(
            "internal", VersionType.INTERNAL,
            "external", VersionType.EXTERNAL,
            "external_gt", VersionType.EXTERNAL,
            "external_gte", VersionType.EXTERNAL_GTE);

    private final DocumentAddress.Builder address;
    private boolean namesId;
    private boolean requireAlias;
    private @Nullable Long seqNo;
    private @Nullable Long primaryTerm;
    private @Nullable Long version;
    private VersionType versionType = VersionType.INTERNAL;

    WriteOptions(DocumentAddress defaults, boolean requireAlias) {
        this.address = defaults.toBuilder();
        this.requireAlias = requireAlias;
    }

    /** The options of a route that writes one document. */
    static WriteOptions of(RestRequest request) {
        WriteOptions options = new WriteOptions(addressOf(request), request.flag("require_alias"));
        for (String name : PARAMETERS) {
            request.parameter(name).ifPresent(value -> options.accept(name, value));
        }
        return options;
    }

    /** As much of an address as the path and the parameters give. */
    static DocumentAddress addressOf(RestRequest request) {
        DocumentAddress.Builder address = DocumentAddress.newBuilder();
        request.optionalPath("index").ifPresent(address::setIndex);
        request.optionalPath("type").ifPresent(address::setType);
        request.optionalPath("id").ifPresent(address::setId);
        request.read("routing", JsonValue::asString, address::setRouting);
        request.read("parent", JsonValue::asString, address::setParent);
        return address.build();
    }

    /** Takes one option, in either of its spellings. Returns false if there is none of that name. */
    boolean accept(String name, JsonValue value) {
        switch (name) {
            case "_index" -> address.setIndex(value.asString());
            case "_type" -> address.setType(value.asString());
            case "_id" -> {
                address.setId(value.asString());
                namesId = true;
            }
            case "require_alias" -> requireAlias = value.asBoolean();
            case "routing", "_routing" -> address.setRouting(value.asString());
            case "parent", "_parent" -> address.setParent(value.asString());
            case "if_seq_no" -> seqNo = value.asLong();
            case "if_primary_term" -> primaryTerm = value.asLong();
            case "version", "_version" -> version = value.asLong();
            case "version_type", "_version_type" -> versionType = value.asChoice(VERSION_TYPES);
            default -> {
                return false;
            }
        }
        return true;
    }

    /** Whether an id was given that is empty, which must not be treated as a missing one. */
    boolean hasEmptyId() {
        return namesId && address.getId().isEmpty();
    }

    DocumentWrite.Builder toWrite(IndexAction.Builder index) {
        if (index.getCreateOnly()) {
            forgetVersion(NO_DOCUMENT);
        }
        return toWrite().setIndex(index);
    }

    /** A write that lacks only its action. */
    DocumentWrite.Builder toWrite() {
        forgetVersion(ANY_VERSION);
        DocumentWrite.Builder write =
                DocumentWrite.newBuilder().setAddress(address).setRequireAlias(requireAlias);
        if (seqNo != null || primaryTerm != null) {
            write.setCondition(WriteCondition.newBuilder().setLastWrite(lastWrite()));
        } else if (version != null || versionType != VersionType.INTERNAL) {
            write.setCondition(externalVersion());
        }
        return write;
    }

    private void forgetVersion(long placeholder) {
        if (version != null && version == placeholder && versionType == VersionType.INTERNAL) {
            version = null;
        }
    }

    private WriteStamp lastWrite() {
        if (seqNo == null || primaryTerm == null) {
            throw KindredException.illegalArgument("[if_seq_no] and [if_primary_term] must be given together");
        }
        if (version != null || versionType != VersionType.INTERNAL) {
            throw KindredException.illegalArgument("[if_seq_no] cannot be combined with [version] or [version_type]");
        }
        return WriteStamp.newBuilder()
                .setSeqNo(seqNo)
                .setPrimaryTerm(primaryTerm)
                .build();
    }

    private WriteCondition.Builder externalVersion() {
        if (version == null) {
            throw KindredException.illegalArgument("an external [version_type] requires a [version]");
        }
        return switch (versionType) {
            case EXTERNAL -> WriteCondition.newBuilder().setExternalVersion(version);
            case EXTERNAL_GTE -> WriteCondition.newBuilder().setExternalVersionOrEqual(version);
            case INTERNAL ->
                throw KindredException.illegalArgument(
                        "[version] requires an external [version_type]; for optimistic concurrency use [if_seq_no] and"
                                + " [if_primary_term]");
        };
    }
}
