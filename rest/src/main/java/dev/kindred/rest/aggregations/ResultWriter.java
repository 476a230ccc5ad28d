package dev.kindred.rest.aggregations;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketKey;
import dev.kindred.proto.v1.BucketList;
import dev.kindred.proto.v1.CompositeAggregation;
import dev.kindred.proto.v1.CompositeSource;
import dev.kindred.proto.v1.Value;
import dev.kindred.rest.hits.HitsJson;
import dev.kindred.rest.json.JsonOutput;
import java.io.IOException;
import java.util.List;
import java.util.Locale;

/** Writes a tree of results: the buckets itself, and the numbers through {@link MetricWriter}. */
final class ResultWriter {
    private final JsonGenerator json;
    private final MetricWriter metrics;
    private final boolean typedKeys;
    private final boolean totalAsInt;

    ResultWriter(JsonGenerator json, boolean typedKeys, boolean totalAsInt) {
        this.json = json;
        this.metrics = new MetricWriter(json);
        this.typedKeys = typedKeys;
        this.totalAsInt = totalAsInt;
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

    private void write(Requested request, AggregationResult result) throws IOException {
        Aggregation.KindCase kind = request.aggregation().getKindCase();
        json.writeObjectFieldStart(typedKeys ? typeName(kind, result) + "#" + result.getName() : result.getName());
        if (request.meta() != null) {
            JsonOutput.writeRawField(json, "meta", request.meta().toBytes());
        }
        switch (result.getKindCase()) {
            case BUCKET -> writeContents(request, result.getBucket());
            case BUCKETS -> writeBuckets(request, result.getBuckets());
            case METRIC -> metrics.writeMetric(kind, result.getMetric());
            case STATS -> metrics.writeStats(result.getStats());
            case PERCENTILES -> metrics.writePercentiles(result.getPercentiles(), request.keyed());
            case HITS -> {
                json.writeFieldName("hits");
                HitsJson.write(json, result.getHits(), totalAsInt);
            }
            case KIND_NOT_SET -> throw new IllegalStateException("no result for [" + result.getName() + "]");
        }
        json.writeEndObject();
    }

    private void writeBuckets(Requested request, BucketList list) throws IOException {
        Aggregation aggregation = request.aggregation();
        if (aggregation.hasTerms() || aggregation.hasMultiTerms()) {
            json.writeNumberField("doc_count_error_upper_bound", list.getDocCountErrorUpperBound());
            json.writeNumberField("sum_other_doc_count", list.getSumOtherDocCount());
        }
        if (list.getAfterKeyCount() > 0) {
            json.writeObjectFieldStart("after_key");
            for (CompositeSource source : aggregation.getComposite().getSourcesList()) {
                json.writeFieldName(source.getName());
                JsonOutput.writeScalar(json, list.getAfterKeyOrThrow(source.getName()));
            }
            json.writeEndObject();
        }
        if (request.keyed()) {
            json.writeObjectFieldStart("buckets");
            for (Bucket bucket : list.getBucketsList()) {
                json.writeFieldName(keyText(bucket.getKey()));
                writeBucket(request, bucket);
            }
            json.writeEndObject();
        } else {
            json.writeArrayFieldStart("buckets");
            for (Bucket bucket : list.getBucketsList()) {
                writeBucket(request, bucket);
            }
            json.writeEndArray();
        }
    }

    private void writeBucket(Requested request, Bucket bucket) throws IOException {
        json.writeStartObject();
        switch (request.aggregation().getKindCase()) {
            case FILTERS -> {}
            case RANGE, DATE_RANGE -> writeRange(bucket, request.keyed());
            case COMPOSITE -> writeCompositeKey(request.aggregation().getComposite(), bucket);
            case MULTI_TERMS -> writeMultiTermsKey(bucket);
            default -> writeKey(bucket.getKey());
        }
        writeContents(request, bucket);
        json.writeEndObject();
    }

    private void writeContents(Requested request, Bucket bucket) throws IOException {
        json.writeNumberField("doc_count", bucket.getDocCount());
        if (bucket.hasDocCountErrorUpperBound()) {
            json.writeNumberField("doc_count_error_upper_bound", bucket.getDocCountErrorUpperBound());
        }
        writeAll(request.children(), bucket.getAggregationsList());
    }

    private void writeKey(BucketKey key) throws IOException {
        if (key.hasText()) {
            json.writeStringField("key_as_string", key.getText());
        }
        json.writeFieldName("key");
        JsonOutput.writeScalar(json, key.getValue());
    }

    private void writeRange(Bucket bucket, boolean keyed) throws IOException {
        if (!keyed) {
            writeKey(bucket.getKey());
        }
        if (bucket.hasFrom()) {
            metrics.writeNumber("from", bucket.getFrom());
        }
        if (bucket.hasTo()) {
            metrics.writeNumber("to", bucket.getTo());
        }
    }

    private void writeCompositeKey(CompositeAggregation composite, Bucket bucket) throws IOException {
        json.writeObjectFieldStart("key");
        for (int i = 0; i < bucket.getKeysCount(); i++) {
            json.writeFieldName(composite.getSources(i).getName());
            writeKeyPart(bucket.getKeys(i));
        }
        json.writeEndObject();
    }

    private void writeMultiTermsKey(Bucket bucket) throws IOException {
        json.writeArrayFieldStart("key");
        for (BucketKey part : bucket.getKeysList()) {
            writeKeyPart(part);
        }
        json.writeEndArray();
        json.writeStringField("key_as_string", bucket.getKey().getText());
    }

    private void writeKeyPart(BucketKey part) throws IOException {
        if (part.hasText()) {
            json.writeString(part.getText());
        } else {
            JsonOutput.writeScalar(json, part.getValue());
        }
    }

    private static String keyText(BucketKey key) {
        Value value = key.getValue();
        if (key.hasText()) {
            return key.getText();
        }
        return switch (value.getKindCase()) {
            case LONG_VALUE -> Long.toString(value.getLongValue());
            case DOUBLE_VALUE -> Double.toString(value.getDoubleValue());
            default -> value.getStringValue();
        };
    }

    /** The name by which clients choose a parser for a result. */
    private static String typeName(Aggregation.KindCase kind, AggregationResult result) {
        return switch (kind) {
            case TERMS ->
                switch (result.getBuckets().getTermKind()) {
                    case TERM_KIND_LONG -> "lterms";
                    case TERM_KIND_DOUBLE -> "dterms";
                    case TERM_KIND_STRING, UNRECOGNIZED -> "sterms";
                };
            case PERCENTILES -> "tdigest_percentiles";
            case PERCENTILE_RANKS -> "tdigest_percentile_ranks";
            case MIN_BUCKET, MAX_BUCKET -> "bucket_metric_value";
            case SUM_BUCKET, AVG_BUCKET, CUMULATIVE_SUM -> "simple_value";
            default -> kind.name().toLowerCase(Locale.ROOT);
        };
    }
}
