package dev.kindred.rest.search;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.JoinProfile;
import dev.kindred.proto.v1.ShardProfile;
import dev.kindred.rest.json.JsonOutput;
import java.io.IOException;
import java.util.List;

/** Writes where a search spent its time. */
final class ProfileJson {
    private ProfileJson() {}

    static void write(JsonGenerator json, List<ShardProfile> profiles) throws IOException {
        json.writeObjectFieldStart("profile");
        json.writeArrayFieldStart("shards");
        for (ShardProfile shard : profiles) {
            json.writeStartObject();
            json.writeStringField(
                    "id", "[" + shard.getNode() + "][" + shard.getIndex() + "][" + shard.getShard() + "]");
            json.writeStringField("query", shard.getQuery());
            json.writeNumberField("time_in_nanos", shard.getQueryNanos());
            json.writeArrayFieldStart("joins");
            for (JoinProfile join : shard.getJoinsList()) {
                writeJoin(json, join);
            }
            json.writeEndArray();
            // Typed clients require these lists, which would break the time down in ways that are not measured.
            JsonOutput.writeStringsField(json, "searches", List.of());
            JsonOutput.writeStringsField(json, "aggregations", List.of());
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeEndObject();
    }

    private static void writeJoin(JsonGenerator json, JoinProfile join) throws IOException {
        json.writeStartObject();
        json.writeStringField("type", join.getJoin());
        json.writeStringField("relation", join.getRelation());
        json.writeStringField("side", join.getFromParents() ? "parents" : "children");
        json.writeNumberField("documents", join.getDocuments());
        json.writeNumberField("time_in_nanos", join.getNanos());
        json.writeEndObject();
    }
}
