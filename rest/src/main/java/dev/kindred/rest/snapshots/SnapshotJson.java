package dev.kindred.rest.snapshots;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.RestoreSnapshotResponse;
import dev.kindred.proto.v1.SnapshotDescription;
import dev.kindred.proto.v1.SnapshotState;
import dev.kindred.proto.v1.Value;
import dev.kindred.rest.json.JsonOutput;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** Writes the result of a snapshot or a restore. */
final class SnapshotJson {
    private SnapshotJson() {}

    static void write(JsonGenerator json, SnapshotDescription snapshot) throws IOException {
        json.writeStartObject();
        writeIdentity(json, snapshot);
        json.writeStringField("version", snapshot.getVersion());
        json.writeBooleanField("include_global_state", snapshot.getHasTemplates());
        writeMetadata(json, snapshot.getMetadataMap());
        JsonOutput.writeUnlessEmpty(json, "reason", snapshot.getReason());
        writeTime(json, "start_time", snapshot.getStartEpochMillis());
        writeTime(json, "end_time", snapshot.getEndEpochMillis());
        json.writeNumberField(
                "duration_in_millis", Math.max(0, snapshot.getEndEpochMillis() - snapshot.getStartEpochMillis()));
        json.writeNumberField("total_size_in_bytes", snapshot.getTotalBytes());
        json.writeNumberField("added_size_in_bytes", snapshot.getAddedBytes());
        JsonOutput.writeStringsField(json, "failures", List.of());
        int shards = snapshot.getShards();
        writeShards(
                json,
                shards,
                snapshot.getState() == SnapshotState.SNAPSHOT_STATE_FAILED ? shards : 0,
                snapshot.getState() == SnapshotState.SNAPSHOT_STATE_SUCCESS ? shards : 0);
        json.writeEndObject();
    }

    static void writeBrief(JsonGenerator json, SnapshotDescription snapshot) throws IOException {
        json.writeStartObject();
        writeIdentity(json, snapshot);
        json.writeEndObject();
    }

    private static void writeIdentity(JsonGenerator json, SnapshotDescription snapshot) throws IOException {
        json.writeStringField("snapshot", snapshot.getName());
        json.writeStringField("uuid", snapshot.getUuid());
        JsonOutput.writeStringsField(json, "indices", snapshot.getIndicesList());
        JsonOutput.writeStringsField(json, "data_streams", List.of());
        json.writeStringField("state", snapshot.getState().name().replace("SNAPSHOT_STATE_", ""));
    }

    static void writeRestored(JsonGenerator json, String snapshot, RestoreSnapshotResponse restored)
            throws IOException {
        json.writeStartObject();
        json.writeStringField("snapshot", snapshot);
        JsonOutput.writeStringsField(json, "indices", restored.getIndicesList());
        writeShards(json, restored.getShards(), 0, restored.getShards());
        json.writeEndObject();
    }

    private static void writeMetadata(JsonGenerator json, Map<String, Value> metadata) throws IOException {
        if (metadata.isEmpty()) {
            return;
        }
        json.writeObjectFieldStart("metadata");
        for (Map.Entry<String, Value> note : metadata.entrySet()) {
            json.writeFieldName(note.getKey());
            JsonOutput.writeScalar(json, note.getValue());
        }
        json.writeEndObject();
    }

    private static void writeTime(JsonGenerator json, String name, long epochMillis) throws IOException {
        json.writeStringField(name, Instant.ofEpochMilli(epochMillis).toString());
        json.writeNumberField(name + "_in_millis", epochMillis);
    }

    private static void writeShards(JsonGenerator json, int total, int failed, int successful) throws IOException {
        json.writeObjectFieldStart("shards");
        json.writeNumberField("total", total);
        json.writeNumberField("failed", failed);
        json.writeNumberField("successful", successful);
        json.writeEndObject();
    }
}
