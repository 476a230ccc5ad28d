package dev.kindred.rest.json;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.protobuf.ByteString;
import dev.kindred.proto.v1.ShardCounts;
import dev.kindred.proto.v1.ShardFailure;
import dev.kindred.proto.v1.Value;
import dev.kindred.rest.dialect.RequestDialect;
import java.io.IOException;
import java.util.List;

/** Writes the values that many answers hold. */
public final class JsonOutput {
    private static final List<String> SIZE_UNITS = List.of("b", "kb", "mb", "gb", "tb", "pb", "eb");

    private JsonOutput() {}

    public static void writeScalar(JsonGenerator json, Value value) throws IOException {
        switch (value.getKindCase()) {
            case STRING_VALUE -> json.writeString(value.getStringValue());
            case LONG_VALUE -> json.writeNumber(value.getLongValue());
            case UNSIGNED_LONG_VALUE -> json.writeNumber(Long.toUnsignedString(value.getUnsignedLongValue()));
            case DOUBLE_VALUE -> json.writeNumber(value.getDoubleValue());
            case FLOAT_VALUE -> json.writeNumber(value.getFloatValue());
            case BOOL_VALUE -> json.writeBoolean(value.getBoolValue());
            case KIND_NOT_SET -> json.writeNull();
        }
    }

    /** Writes a field whose value is already valid JSON, such as {@code _source}. */
    public static void writeRawField(JsonGenerator json, String name, ByteString validJson) throws IOException {
        json.writeFieldName(name);
        json.writeRawValue(validJson.toStringUtf8());
    }

    /** Writes a string field, unless it is empty. */
    public static void writeUnlessEmpty(JsonGenerator json, String name, String text) throws IOException {
        if (!text.isEmpty()) {
            json.writeStringField(name, text);
        }
    }

    /** Writes a document's {@code _type}, if it has one or the dialect gives it one. */
    public static void writeType(JsonGenerator json, String type) throws IOException {
        writeUnlessEmpty(json, "_type", RequestDialect.current().shownType(type));
    }

    public static void writeStringsField(JsonGenerator json, String name, Iterable<String> items) throws IOException {
        json.writeArrayFieldStart(name);
        for (String item : items) {
            json.writeString(item);
        }
        json.writeEndArray();
    }

    /** Writes the {@code _shards} field. Searches add {@code skipped}, which is always 0. */
    public static void writeShards(JsonGenerator json, ShardCounts shards, boolean ofSearch) throws IOException {
        json.writeObjectFieldStart("_shards");
        json.writeNumberField("total", shards.getTotal());
        json.writeNumberField("successful", shards.getSuccessful());
        if (ofSearch) {
            json.writeNumberField("skipped", 0);
        }
        json.writeNumberField("failed", shards.getFailuresCount());
        if (shards.getFailuresCount() > 0) {
            json.writeArrayFieldStart("failures");
            for (ShardFailure failure : shards.getFailuresList()) {
                json.writeStartObject();
                json.writeNumberField("shard", failure.getShard());
                json.writeStringField("index", failure.getIndex());
                FailureJson.writeCause(json, "reason", failure.getFailure());
                json.writeEndObject();
            }
            json.writeEndArray();
        }
        json.writeEndObject();
    }

    /** A size for people, such as {@code 4.2mb}. */
    public static String formatBytes(long bytes) {
        int unit = bytes < 1024 ? 0 : (Long.SIZE - 1 - Long.numberOfLeadingZeros(bytes)) / 10;
        long tenths = (long) (10.0 * bytes / (1L << (10 * unit)));
        return tenths / 10 + (tenths % 10 == 0 ? "" : "." + tenths % 10) + SIZE_UNITS.get(unit);
    }
}
