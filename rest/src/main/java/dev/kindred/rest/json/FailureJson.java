package dev.kindred.rest.json;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Failure;
import dev.kindred.rest.dialect.RequestDialect;
import java.io.IOException;

/** Failures as the dialect reports them: an HTTP status, and an exception type that clients match on. */
public final class FailureJson {
    private FailureJson() {}

    private record Form(int status, String type) {}

    public static int statusOf(Failure failure) {
        return formOf(failure.getCode()).status();
    }

    /** Writes the {@code error} and {@code status} fields of a failed request, into an open object. */
    public static void writeError(JsonGenerator json, Failure failure, int status) throws IOException {
        writeError(json, failure);
        json.writeNumberField("status", status);
    }

    /** Writes the {@code error} field alone, as a failed item of a multi-get has. */
    public static void writeError(JsonGenerator json, Failure failure) throws IOException {
        json.writeObjectFieldStart("error");
        json.writeArrayFieldStart("root_cause");
        json.writeStartObject();
        writeFields(json, failure);
        json.writeEndObject();
        json.writeEndArray();
        writeFields(json, failure);
        json.writeEndObject();
    }

    /** Writes a field that holds a type and a reason, as a failed bulk item has. */
    public static void writeCause(JsonGenerator json, String name, Failure failure) throws IOException {
        json.writeObjectFieldStart(name);
        writeFields(json, failure);
        json.writeEndObject();
    }

    private static void writeFields(JsonGenerator json, Failure failure) throws IOException {
        json.writeStringField(
                "type",
                failure.getBlocked()
                        ? "cluster_block_exception"
                        : formOf(failure.getCode()).type());
        json.writeStringField("reason", failure.getReason());
        if (!failure.getIndex().isEmpty()) {
            json.writeStringField("index", failure.getIndex());
        }
    }

    private static Form formOf(ErrorCode code) {
        return switch (code) {
            case ILLEGAL_ARGUMENT, UNSUPPORTED, LIMIT_EXCEEDED -> new Form(400, "illegal_argument_exception");
            case MALFORMED_REQUEST -> new Form(400, "parsing_exception");
            case INVALID_MAPPING, INVALID_DOCUMENT -> new Form(400, "mapper_parsing_exception");
            case STRICT_MAPPING -> new Form(400, "strict_dynamic_mapping_exception");
            case INVALID_QUERY -> new Form(400, "query_shard_exception");
            case INVALID_INDEX_NAME -> new Form(400, "invalid_index_name_exception");
            case INVALID_ALIAS_NAME -> new Form(400, "invalid_alias_name_exception");
            case ROUTING_MISSING -> new Form(400, "routing_missing_exception");
            case MISROUTED -> new Form(400, "misrouted_document_exception");
            case INDEX_CLOSED -> new Form(400, "index_closed_exception");
            case INDEX_EXISTS -> new Form(400, "resource_already_exists_exception");
            case TOO_MANY_BUCKETS -> new Form(400, "too_many_buckets_exception");
            case CANCELLED -> new Form(400, "task_cancelled_exception");
            case UNAUTHENTICATED -> new Form(401, "security_exception");
            case FORBIDDEN -> new Form(403, "security_exception");
            case INDEX_NOT_FOUND -> new Form(404, "index_not_found_exception");
            case DOCUMENT_NOT_FOUND -> new Form(404, "document_missing_exception");
            case ALIAS_NOT_FOUND -> new Form(404, "aliases_not_found_exception");
            case TEMPLATE_NOT_FOUND -> new Form(404, "index_template_missing_exception");
            case SEARCH_CONTEXT_NOT_FOUND -> new Form(404, "search_context_missing_exception");
            case REPOSITORY_NOT_FOUND -> new Form(404, "repository_missing_exception");
            case SNAPSHOT_NOT_FOUND -> new Form(404, "snapshot_missing_exception");
            case NOT_FOUND -> new Form(404, "resource_not_found_exception");
            case VERSION_CONFLICT -> new Form(409, "version_conflict_engine_exception");
            case HAS_CHILDREN -> new Form(409, "has_children_exception");
            case REPOSITORY_UNUSABLE -> new Form(409, "repository_exception");
            case REQUEST_TOO_LARGE -> new Form(413, "content_too_long_exception");
            case OVERLOADED -> new Form(429, "rejected_execution_exception");
            case DISK_FULL -> new Form(429, "cluster_block_exception");
            case INTERNAL, UNRECOGNIZED -> new Form(500, "exception");
            case NO_MASTER ->
                new Form(503, RequestDialect.current().dialect().masterRole() + "_not_discovered_exception");
            case SHARD_UNAVAILABLE, NOT_LEADER -> new Form(503, "unavailable_shards_exception");
            case NODE_UNAVAILABLE -> new Form(503, "node_not_connected_exception");
            case TIMED_OUT -> new Form(504, "timeout_exception");
        };
    }
}
