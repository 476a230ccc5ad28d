package dev.kindred.rest.documents;

import com.google.protobuf.UnsafeByteOperations;
import dev.kindred.proto.documents.DocumentLimits;
import dev.kindred.proto.documents.DocumentRules;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.BulkRequest;
import dev.kindred.proto.v1.DeleteAction;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.IndexAction;
import dev.kindred.proto.v1.SourceFilter;
import dev.kindred.proto.v1.UpdateAction;
import dev.kindred.rest.json.Json;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.query.FetchJson;
import dev.kindred.runtime.memory.RequestShare;
import java.util.Optional;

/**
 * Reads the lines of a bulk. Sources are sliced, not copied or parsed, so a broken one fails alone later. A broken
 * action fails the whole request, as in OpenSearch.
 */
final class BulkReader {
    /** What a write and its result take on the heap besides their text, as charged to the request budget. */
    private static final int BYTES_PER_WRITE = 192;

    private final byte[] body;
    private final DocumentAddress defaults;
    private final boolean requireAlias;
    private final Optional<SourceFilter> defaultReturnSource;
    private int lineNumber;
    private int lineStart;
    private int lineEnd = -1;

    BulkReader(
            byte[] body, DocumentAddress defaults, boolean requireAlias, Optional<SourceFilter> defaultReturnSource) {
        this.body = body;
        this.defaults = defaults;
        this.requireAlias = requireAlias;
        this.defaultReturnSource = defaultReturnSource;
    }

    void readInto(BulkRequest.Builder bulk) {
        while (nextLine()) {
            if (isBlankOrComment()) {
                continue;
            }
            DocumentLimits.checkBulkSize(bulk.getWritesCount() + 1);
            try {
                DocumentWrite write = readWrite().build();
                DocumentRules.check(write);
                // The address is charged too: one that the URL gives is repeated in each result.
                RequestShare.reserve(BYTES_PER_WRITE + write.getAddress().getSerializedSize());
                bulk.addWrites(write);
            } catch (KindredException e) {
                throw new KindredException(e.code(), "bulk line " + lineNumber + ": " + e.reason(), e);
            }
        }
    }

    DocumentWrite readFirst() {
        if (!nextLine()) {
            throw KindredException.illegalArgument("there is no action");
        }
        return readWrite().build();
    }

    private DocumentWrite.Builder readWrite() {
        JsonObject.Member action =
                Json.parse(body, lineStart, lineEnd - lineStart).asObject().single("action");
        return switch (action.name()) {
            case "index" -> readIndex(action.value().asObject(), false);
            case "create" -> readIndex(action.value().asObject(), true);
            case "update" -> readUpdate(action.value().asObject());
            case "delete" ->
                readOptions(action.value().asObject()).toWrite().setDelete(DeleteAction.getDefaultInstance());
            default ->
                throw KindredException.illegalArgument(
                        "[" + action.name() + "] is not an action; expected index, create, update or delete");
        };
    }

    private DocumentWrite.Builder readIndex(JsonObject metadata, boolean create) {
        boolean createOnly = metadata.optional("op_type", "opType")
                .map(DocumentRoutes::isCreate)
                .orElse(create);
        WriteOptions options = readOptions(metadata);
        requireSourceLine();
        return options.toWrite(IndexAction.newBuilder()
                .setCreateOnly(createOnly)
                .setRequireId(options.hasEmptyId())
                .setSource(UnsafeByteOperations.unsafeWrap(body, lineStart, lineEnd - lineStart)));
    }

    private DocumentWrite.Builder readUpdate(JsonObject metadata) {
        Optional<SourceFilter> returnSource = metadata.optional("_source").map(FetchJson::readSource);
        WriteOptions options = readOptions(metadata);
        requireSourceLine();
        UpdateAction.Builder update = UpdateJson.read(body, lineStart, lineEnd - lineStart, options);
        if (!update.hasReturnSource()) {
            returnSource.or(() -> defaultReturnSource).ifPresent(update::setReturnSource);
        }
        return options.toWrite().setUpdate(update);
    }

    private WriteOptions readOptions(JsonObject metadata) {
        WriteOptions options = new WriteOptions(defaults, requireAlias);
        for (JsonObject.Member option : metadata.rest()) {
            if (option.value().isNull() || options.accept(option.name(), option.value())) {
                continue;
            }
            switch (option.name()) {
                // A shard reads, merges and writes in one step, so there is never a conflict to retry.
                case "retry_on_conflict", "_retry_on_conflict" -> option.value().asInt();
                case "dynamic_templates" -> option.value().asObject().finish();
                case "pipeline" -> WriteParameters.refusePipeline(option.value());
                default -> throw KindredException.unsupported("[" + option.name() + "] in a bulk action");
            }
        }
        return options;
    }

    private void requireSourceLine() {
        if (!nextLine()) {
            throw KindredException.illegalArgument("the action has no document after it");
        }
    }

    private boolean nextLine() {
        lineStart = lineEnd + 1;
        if (lineStart >= body.length) {
            return false;
        }
        int end = lineStart;
        while (end < body.length && body[end] != '\n') {
            end++;
        }
        lineEnd = end;
        lineNumber++;
        return true;
    }

    private boolean isBlankOrComment() {
        for (int i = lineStart; i < lineEnd; i++) {
            if (body[i] != ' ' && body[i] != '\t' && body[i] != '\r') {
                return body[i] == '/' && i + 1 < lineEnd && body[i + 1] == '/';
            }
        }
        return true;
    }
}
