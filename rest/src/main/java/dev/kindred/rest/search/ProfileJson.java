package dev.kindred.rest.search;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.JoinProfile;
import dev.kindred.proto.v1.ShardProfile;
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
            writeSearches(json, shard);
            json.writeArrayFieldStart("joins");
            for (JoinProfile join : shard.getJoinsList()) {
                writeJoin(json, join);
            }
            json.writeEndArray();
            json.writeArrayFieldStart("aggregations");
            json.writeEndArray();
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeEndObject();
    }

    /** Typed clients require this list. They also require a breakdown of each query in it, which is not measured. */
    private static void writeSearches(JsonGenerator json, ShardProfile shard) throws IOException {
        json.writeStringField("query", shard.getQuery());
        json.writeNumberField("time_in_nanos", shard.getQueryNanos());
        json.writeArrayFieldStart("searches");
        json.writeEndArray();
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
