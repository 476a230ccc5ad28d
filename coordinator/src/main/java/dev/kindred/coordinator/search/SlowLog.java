package dev.kindred.coordinator.search;

import com.google.protobuf.TextFormat;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.SearchResponseOrBuilder;
import dev.kindred.routing.catalog.IndexMetadata;
import java.time.Duration;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs the searches that take longer than an index's threshold, one line each. */
final class SlowLog {
    private static final Logger LOG = LoggerFactory.getLogger("dev.kindred.slowlog");
    private static final int MAX_PRINTED_BYTES = 16 << 10;

    private SlowLog() {}

    static void record(
            List<IndexMetadata> indices, SearchRequest request, Duration took, SearchResponseOrBuilder response) {
        for (IndexMetadata index : indices) {
            if (index.slowQueryThreshold()
                    .filter(threshold -> took.compareTo(threshold) >= 0)
                    .isPresent()) {
                LOG.warn(
                        "Slow search of [{}]: took_millis={} shards={} total_hits={} request={{}}",
                        index.name(),
                        took.toMillis(),
                        response.getShards().getTotal(),
                        response.getHits().getTotal().getValue(),
                        describe(request));
                return;
            }
        }
    }

    /** The text format escapes line breaks and other control characters in what users wrote. */
    private static String describe(SearchRequest request) {
        return request.getSerializedSize() > MAX_PRINTED_BYTES
                ? request.getSerializedSize() + " bytes"
                : TextFormat.printer()
                        .emittingSingleLine(true)
                        .printToString(request.toBuilder().clearPointInTime())
                        .strip();
    }
}
