package dev.kindred.rest.aggregations;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketKey;
import dev.kindred.proto.v1.BucketList;
import dev.kindred.proto.v1.Hits;
import dev.kindred.proto.v1.Value;
import dev.kindred.rest.hits.HitsJson;
import dev.kindred.rest.json.JsonOutput;
import java.io.IOException;
import java.util.List;

/** Writes a tree of results. Each kind writes its own fields, with the help of the methods here. */
final class ResultWriter {
    private final JsonGenerator json;
    private final MetricWriter metrics;
    private final boolean typedKeys;
    private final boolean totalAsInt;

    /** Writes the fields that say which bucket this is. */
    @FunctionalInterface
    interface KeyWriter {
        void write(Bucket bucket) throws IOException;
    }

    ResultWriter(JsonGenerator json, boolean typedKeys, boolean totalAsInt) {
        this.json = json;
        this.metrics = new MetricWriter(json);
        this.typedKeys = typedKeys;
        this.totalAsInt = totalAsInt;
    }

    JsonGenerator json() {
        return json;
    }

    MetricWriter metrics() {
        return metrics;
    }

    /** Results come in the order requested, but some pipelines have none. */
    void writeAll(List<Requested> requests, List<AggregationResult> results) throws IOException {
        int next = 0;
        for (Requested request : requests) {
            if (next < results.size()
                    && results.get(next).getName().equals(request.aggregation().getName())) {
                write(request, results.get(next++));
            }
        }
    }

    /** Writes the field {@code buckets}. */
    void writeBuckets(Requested request, BucketList list, KeyWriter keys) throws IOException {
        if (request.keyed()) {
            json.writeObjectFieldStart("buckets");
            for (Bucket bucket : list.getBucketsList()) {
                json.writeFieldName(keyText(bucket.getKey()));
                writeBucket(request, bucket, keys);
            }
            json.writeEndObject();
        } else {
            json.writeArrayFieldStart("buckets");
            for (Bucket bucket : list.getBucketsList()) {
                writeBucket(request, bucket, keys);
            }
            json.writeEndArray();
        }
    }

    void writeContents(Requested request, Bucket bucket) throws IOException {
        json.writeNumberField("doc_count", bucket.getDocCount());
        if (bucket.hasDocCountErrorUpperBound()) {
            json.writeNumberField("doc_count_error_upper_bound", bucket.getDocCountErrorUpperBound());
        }
        writeAll(request.children(), bucket.getAggregationsList());
    }

    void writeKey(Bucket bucket) throws IOException {
        BucketKey key = bucket.getKey();
        if (key.hasText()) {
            json.writeStringField("key_as_string", key.getText());
        }
        json.writeFieldName("key");
        JsonOutput.writeScalar(json, key.getValue());
    }

    void writeKeyPart(BucketKey part) throws IOException {
        if (part.hasText()) {
            json.writeString(part.getText());
        } else {
            JsonOutput.writeScalar(json, part.getValue());
        }
    }

    void writeHits(Hits hits) throws IOException {
        json.writeFieldName("hits");
        HitsJson.write(json, hits, totalAsInt);
    }

    private void write(Requested request, AggregationResult result) throws IOException {
        KindJson kind = request.kind();
        json.writeObjectFieldStart(
                typedKeys ? kind.typeName().apply(result) + "#" + result.getName() : result.getName());
        if (request.meta() != null) {
            JsonOutput.writeRawField(json, "meta", request.meta().toBytes());
        }
        kind.writer().write(this, request, result);
        json.writeEndObject();
    }

    private void writeBucket(Requested request, Bucket bucket, KeyWriter keys) throws IOException {
        json.writeStartObject();
        keys.write(bucket);
        writeContents(request, bucket);
        json.writeEndObject();
    }

    private static String keyText(BucketKey key) {
        Value value = key.getValue();
        if (key.hasText()) {
            return key.getText();
        }
        return switch (value.getKindCase()) {
            case LONG_VALUE -> Long.toString(value.getLongValue());
            case UNSIGNED_LONG_VALUE -> Long.toUnsignedString(value.getUnsignedLongValue());
            case DOUBLE_VALUE -> Double.toString(value.getDoubleValue());
            default -> value.getStringValue();
        };
    }
}
