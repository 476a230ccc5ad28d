package dev.kindred.rest.indices;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.CopyStats;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndexStats;
import dev.kindred.proto.v1.IndexStatsRequest;
import dev.kindred.proto.v1.IndexStatsResponse;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.SegmentDescription;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.json.JsonOutput;
import io.grpc.Channel;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** {@code _segments}. */
public final class SegmentsRoute {
    private SegmentsRoute() {}

    static Route.Call prepare(RestRequest request) {
        IndexSelector indices = request.indices();
        request.acceptOnly("verbose", "false");
        return api -> {
            IndexStatsResponse response = list(api, indices);
            return RestResponse.ok(json -> {
                JsonOutput.writeShards(json, response.getShards(), false);
                json.writeObjectFieldStart("indices");
                for (IndexStats index : response.getIndicesList()) {
                    json.writeObjectFieldStart(index.getIndex());
                    CopiesJson.write(json, index, SegmentsRoute::write);
                    json.writeEndObject();
                }
                json.writeEndObject();
            });
        };
    }

    public static IndexStatsResponse list(Channel api, IndexSelector indices) {
        return IndicesGrpc.newBlockingStub(api)
                .getIndexStats(IndexStatsRequest.newBuilder()
                        .setIndices(indices)
                        .setSegments(true)
                        .build());
    }

    /** Lucene names a segment by its generation. */
    public static long generationOf(SegmentDescription segment) {
        return Long.parseLong(segment.getName().substring(1), Character.MAX_RADIX);
    }

    private static void write(JsonGenerator json, CopyStats copy) throws IOException {
        List<SegmentDescription> segments = copy.getSegmentsList();
        json.writeNumberField(
                "num_committed_segments",
                segments.stream().filter(SegmentDescription::getCommitted).count());
        json.writeNumberField(
                "num_search_segments",
                segments.stream().filter(SegmentDescription::getSearchable).count());
        json.writeObjectFieldStart("segments");
        for (SegmentDescription segment : segments) {
            json.writeObjectFieldStart(segment.getName());
            json.writeNumberField("generation", generationOf(segment));
            json.writeNumberField("num_docs", segment.getDocuments());
            json.writeNumberField("deleted_docs", segment.getDeletedDocuments());
            json.writeNumberField("size_in_bytes", segment.getSizeBytes());
            // Typed clients require it. Lucene no longer counts it, so it is always 0 in OpenSearch too.
            json.writeNumberField("memory_in_bytes", 0);
            json.writeBooleanField("committed", segment.getCommitted());
            json.writeBooleanField("search", segment.getSearchable());
            json.writeStringField("version", segment.getLuceneVersion());
            json.writeBooleanField("compound", segment.getCompound());
            json.writeObjectField("attributes", Map.of());
            json.writeEndObject();
        }
        json.writeEndObject();
    }
}
