package dev.kindred.rest.documents;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.BulkRequest;
import dev.kindred.proto.v1.BulkResponse;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.GetResult;
import dev.kindred.proto.v1.RefreshPolicy;
import dev.kindred.proto.v1.WriteOutcome;
import dev.kindred.proto.v1.WriteResult;
import dev.kindred.proto.v1.WriteStamp;
import dev.kindred.rest.hits.HitsJson;
import dev.kindred.rest.json.FailureJson;
import dev.kindred.rest.json.JsonOutput;
import java.io.IOException;

/** Writes the results of writes and gets. */
final class DocumentsJson {
    private DocumentsJson() {}

    static int statusOf(WriteResult result) {
        return switch (result.getOutcome()) {
            case WRITE_FAILED -> FailureJson.statusOf(result.getFailure());
            case WRITE_CREATED -> 201;
            case WRITE_NOT_FOUND -> 404;
            case WRITE_UPDATED, WRITE_DELETED, WRITE_NOOP, UNRECOGNIZED -> 200;
        };
    }

    static void writeBulk(JsonGenerator json, BulkRequest request, BulkResponse response) throws IOException {
        json.writeNumberField("took", response.getTookMillis());
        json.writeBooleanField("errors", response.getErrors());
        json.writeArrayFieldStart("items");
        for (int i = 0; i < response.getResultsCount(); i++) {
            WriteResult result = response.getResults(i);
            json.writeStartObject();
            json.writeObjectFieldStart(actionName(request.getWrites(i)));
            writeResult(json, result, request.getRefresh());
            json.writeNumberField("status", statusOf(result));
            json.writeEndObject();
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    /** Writes the fields of a write's result into an open object. */
    static void writeResult(JsonGenerator json, WriteResult result, RefreshPolicy refresh) throws IOException {
        writeAddress(json, result.getAddress());
        if (result.hasFailure()) {
            FailureJson.writeCause(json, "error", result.getFailure());
            return;
        }
        json.writeNumberField("_version", result.getVersion());
        json.writeStringField("result", outcomeName(result.getOutcome()));
        if (refresh == RefreshPolicy.REFRESH_NOW && result.getOutcome() != WriteOutcome.WRITE_NOOP) {
            json.writeBooleanField("forced_refresh", true);
        }
        JsonOutput.writeShards(json, result.getCopies(), false);
        writeStamp(json, result.getStamp());
        if (result.hasSource()) {
            json.writeObjectFieldStart("get");
            writeStamp(json, result.getStamp());
            json.writeBooleanField("found", true);
            JsonOutput.writeRawField(json, "_source", result.getSource());
            json.writeEndObject();
        }
    }

    /** Writes the fields of a get's result into an open object. */
    static void writeGet(JsonGenerator json, GetResult result) throws IOException {
        DocumentAddress address = result.getAddress();
        writeAddress(json, address);
        if (result.hasFailure()) {
            FailureJson.writeError(json, result.getFailure());
            return;
        }
        if (result.getFound()) {
            json.writeNumberField("_version", result.getVersion());
            writeStamp(json, result.getStamp());
            JsonOutput.writeUnlessEmpty(json, "_routing", address.getRouting());
            JsonOutput.writeUnlessEmpty(json, "_parent", address.getParent());
        }
        json.writeBooleanField("found", result.getFound());
        if (result.getFieldsCount() > 0) {
            json.writeFieldName("fields");
            HitsJson.writeFields(json, result.getFieldsList());
        }
        if (result.hasSource()) {
            JsonOutput.writeRawField(json, "_source", result.getSource());
        }
    }

    private static void writeAddress(JsonGenerator json, DocumentAddress address) throws IOException {
        json.writeStringField("_index", address.getIndex());
        JsonOutput.writeType(json, address.getType());
        json.writeStringField("_id", address.getId().isEmpty() ? null : address.getId());
    }

    private static void writeStamp(JsonGenerator json, WriteStamp stamp) throws IOException {
        json.writeNumberField("_seq_no", stamp.getSeqNo());
        json.writeNumberField("_primary_term", stamp.getPrimaryTerm());
    }

    private static String actionName(DocumentWrite write) {
        return switch (write.getActionCase()) {
            case INDEX, ACTION_NOT_SET -> write.getIndex().getCreateOnly() ? "create" : "index";
            case UPDATE -> "update";
            case DELETE -> "delete";
        };
    }

    private static String outcomeName(WriteOutcome outcome) {
        return switch (outcome) {
            case WRITE_FAILED -> throw new IllegalArgumentException("a failed write has no result");
            case WRITE_CREATED -> "created";
            case WRITE_UPDATED, UNRECOGNIZED -> "updated";
            case WRITE_DELETED -> "deleted";
            case WRITE_NOT_FOUND -> "not_found";
            case WRITE_NOOP -> "noop";
        };
    }
}
