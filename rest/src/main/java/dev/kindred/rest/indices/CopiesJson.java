package dev.kindred.rest.indices;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.collect.Multimaps;
import dev.kindred.proto.v1.CopyStats;
import dev.kindred.proto.v1.IndexStats;
import java.io.IOException;
import java.util.Collection;
import java.util.Map;

/** Writes the {@code shards} of an index in statistics: the copies of each, by its number. */
final class CopiesJson {
    private CopiesJson() {}

    interface CopyFields {
        void write(JsonGenerator json, CopyStats copy) throws IOException;
    }

    static void write(JsonGenerator json, IndexStats index, CopyFields fields) throws IOException {
        json.writeObjectFieldStart("shards");
        for (Map.Entry<Integer, Collection<CopyStats>> shard : Multimaps.index(
                        index.getCopiesList(), CopyStats::getShard)
                .asMap()
                .entrySet()) {
            json.writeArrayFieldStart(shard.getKey().toString());
            for (CopyStats copy : shard.getValue()) {
                json.writeStartObject();
                json.writeObjectFieldStart("routing");
                json.writeStringField("state", "STARTED");
                json.writeBooleanField("primary", copy.getPrimary());
                json.writeStringField("node", copy.getNodeId());
                json.writeEndObject();
                fields.write(json, copy);
                json.writeEndObject();
            }
            json.writeEndArray();
        }
        json.writeEndObject();
    }
}
