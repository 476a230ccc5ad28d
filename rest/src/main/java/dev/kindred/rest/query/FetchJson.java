package dev.kindred.rest.query;

import dev.kindred.proto.v1.FetchOptions;
import dev.kindred.proto.v1.FieldAndFormat;
import dev.kindred.proto.v1.InnerHits;
import dev.kindred.proto.v1.SourceFilter;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.util.List;
import java.util.Optional;

/** Reads the options that say what a hit carries. Searches, inner hits and {@code top_hits} share them. */
public final class FetchJson {
    private FetchJson() {}

    /** Takes the fetch options out of an object, and leaves its other keys to the caller. */
    public static FetchOptions read(JsonObject body) {
        FetchOptions.Builder fetch = FetchOptions.newBuilder();
        body.read("stored_fields", JsonValue::asStrings, fields -> {
            fetch.addAllStoredFields(fields);
            // Asking for stored fields turns the source off, unless it is asked for too.
            fetch.getSourceBuilder().setOmit(!fields.contains("_source"));
        });
        body.read("_source", FetchJson::readSource, fetch::setSource);
        body.read("highlight", HighlightJson::read, fetch::setHighlight);
        body.read("explain", JsonValue::asBoolean, fetch::setExplain);
        body.read("version", JsonValue::asBoolean, fetch::setVersion);
        body.read("seq_no_primary_term", JsonValue::asBoolean, fetch::setSeqNoPrimaryTerm);
        body.optional("docvalue_fields", "fielddata_fields")
                .map(FetchJson::fields)
                .ifPresent(fetch::addAllDocvalueFields);
        body.read("fields", FetchJson::fields, fetch::addAllFields);
        body.acceptEmpty("script_fields");
        return fetch.build();
    }

    /** Reads the inner hits of a join or of a collapsed group. */
    public static InnerHits readInnerHits(JsonValue value) {
        JsonObject body = value.asObject();
        InnerHits.Builder hits = InnerHits.newBuilder().setFetch(read(body));
        body.read("name", JsonValue::asString, hits::setName);
        body.read("from", JsonValue::asInt, hits::setFrom);
        body.read("size", JsonValue::asInt, hits::setSize);
        body.read("sort", SortJson::read, hits::addAllSort);
        body.read("track_scores", JsonValue::asBoolean, hits::setTrackScores);
        body.read("ignore_unmapped", JsonValue::asBoolean, hits::setIgnoreUnmapped);
        body.finish();
        return hits.build();
    }

    /** Reads a {@code _source} option: a boolean, paths to include, or {@code {includes, excludes}}. */
    public static SourceFilter readSource(JsonValue value) {
        SourceFilter.Builder filter = SourceFilter.newBuilder();
        if (value.node().isBoolean()) {
            filter.setOmit(!value.asBoolean());
        } else if (value.isObject()) {
            JsonObject body = value.asObject();
            body.optional("includes", "include").map(JsonValue::asStrings).ifPresent(filter::addAllIncludes);
            body.optional("excludes", "exclude").map(JsonValue::asStrings).ifPresent(filter::addAllExcludes);
            body.finish();
        } else {
            filter.addAllIncludes(value.asStrings());
        }
        return filter.build();
    }

    /** The filter that a URL gives with {@code _source}, {@code _source_includes} and {@code _source_excludes}. */
    public static Optional<SourceFilter> sourceFromParameters(RestRequest request) {
        Optional<JsonValue> source = request.parameter("_source");
        Optional<List<String>> includes = paths(request, "_source_includes", "_source_include");
        Optional<List<String>> excludes = paths(request, "_source_excludes", "_source_exclude");
        if (source.isEmpty() && includes.isEmpty() && excludes.isEmpty()) {
            return Optional.empty();
        }
        SourceFilter.Builder filter = SourceFilter.newBuilder();
        source.ifPresent(value -> {
            switch (value.asString()) {
                case "true", "" -> filter.setOmit(false);
                case "false" -> filter.setOmit(true);
                default -> filter.addAllIncludes(value.asCommaSeparated());
            }
        });
        includes.ifPresent(paths -> filter.clearIncludes().addAllIncludes(paths));
        excludes.ifPresent(filter::addAllExcludes);
        return Optional.of(filter.build());
    }

    private static Optional<List<String>> paths(RestRequest request, String name, String oldName) {
        return request.parameter(name).or(() -> request.parameter(oldName)).map(JsonValue::asCommaSeparated);
    }

    private static List<FieldAndFormat> fields(JsonValue value) {
        return value.asList().stream().map(FetchJson::field).toList();
    }

    private static FieldAndFormat field(JsonValue value) {
        FieldAndFormat.Builder field = FieldAndFormat.newBuilder();
        if (!value.isObject()) {
            return field.setField(value.asString()).build();
        }
        JsonObject body = value.asObject();
        field.setField(body.required("field").asString());
        // Clients of 6.x and 7.x name the default.
        body.optional("format")
                .map(JsonValue::asString)
                .filter(format -> !format.equals("use_field_mapping"))
                .ifPresent(field::setFormat);
        body.finish();
        return field.build();
    }
}
