package dev.kindred.rest.hits;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.Hit;
import dev.kindred.proto.v1.HitField;
import dev.kindred.proto.v1.HitHighlight;
import dev.kindred.proto.v1.Hits;
import dev.kindred.proto.v1.NamedHits;
import dev.kindred.proto.v1.NestedPosition;
import dev.kindred.proto.v1.ScoreExplanation;
import dev.kindred.proto.v1.Value;
import dev.kindred.rest.json.JsonOutput;
import java.io.IOException;
import java.util.List;

/** Writes hits. */
public final class HitsJson {
    private HitsJson() {}

    /**
     * Writes an object with {@code total}, {@code max_score} and {@code hits}.
     *
     * @param totalAsInt write totals as plain numbers, as versions before Elasticsearch 7 did
     */
    public static void write(JsonGenerator json, Hits hits, boolean totalAsInt) throws IOException {
        json.writeStartObject();
        if (totalAsInt) {
            json.writeNumberField("total", hits.hasTotal() ? hits.getTotal().getValue() : -1);
        } else if (hits.hasTotal()) {
            json.writeObjectFieldStart("total");
            json.writeNumberField("value", hits.getTotal().getValue());
            json.writeStringField("relation", hits.getTotal().getLowerBound() ? "gte" : "eq");
            json.writeEndObject();
        }
        writeScore(json, "max_score", hits.hasMaxScore(), hits.getMaxScore());
        json.writeArrayFieldStart("hits");
        for (Hit hit : hits.getHitsList()) {
            writeHit(json, hit, totalAsInt);
        }
        json.writeEndArray();
        json.writeEndObject();
    }

    /** Writes what a hit holds of its document into an open object: its routing, source and fields. */
    public static void writeContent(JsonGenerator json, Hit hit) throws IOException {
        JsonOutput.writeUnlessEmpty(json, "_routing", hit.getRouting());
        JsonOutput.writeUnlessEmpty(json, "_parent", hit.getParent());
        if (hit.hasSource()) {
            JsonOutput.writeRawField(json, "_source", hit.getSource());
        }
        if (hit.getFieldsCount() > 0) {
            json.writeFieldName("fields");
            writeFields(json, hit.getFieldsList());
        }
    }

    /** Writes an explanation as an object. */
    public static void writeExplanation(JsonGenerator json, ScoreExplanation explanation) throws IOException {
        json.writeStartObject();
        json.writeFieldName("value");
        JsonOutput.writeScalar(json, explanation.getValue());
        json.writeStringField("description", explanation.getDescription());
        json.writeArrayFieldStart("details");
        for (ScoreExplanation detail : explanation.getDetailsList()) {
            writeExplanation(json, detail);
        }
        json.writeEndArray();
        json.writeEndObject();
    }

    private static void writeHit(JsonGenerator json, Hit hit, boolean totalAsInt) throws IOException {
        json.writeStartObject();
        writeIdentity(json, hit);
        writeScore(json, "_score", hit.hasScore(), hit.getScore());
        if (hit.getIgnoredCount() > 0) {
            JsonOutput.writeStringsField(json, "_ignored", hit.getIgnoredList());
        }
        writeContent(json, hit);
        writeMatch(json, hit);
        if (hit.getInnerHitsCount() > 0) {
            json.writeObjectFieldStart("inner_hits");
            for (NamedHits inner : hit.getInnerHitsList()) {
                json.writeObjectFieldStart(inner.getName());
                json.writeFieldName("hits");
                write(json, inner.getHits(), totalAsInt);
                json.writeEndObject();
            }
            json.writeEndObject();
        }
        json.writeEndObject();
    }

    private static void writeIdentity(JsonGenerator json, Hit hit) throws IOException {
        if (hit.hasShard()) {
            json.writeStringField("_shard", "[" + hit.getIndex() + "][" + hit.getShard() + "]");
        }
        JsonOutput.writeUnlessEmpty(json, "_node", hit.getNode());
        json.writeStringField("_index", hit.getIndex());
        JsonOutput.writeType(json, hit.getType());
        JsonOutput.writeUnlessEmpty(json, "_id", hit.getId());
        for (NestedPosition position : hit.getNestedList()) {
            json.writeObjectFieldStart("_nested");
            json.writeStringField("field", position.getField());
            json.writeNumberField("offset", position.getOffset());
        }
        for (int level = 0; level < hit.getNestedCount(); level++) {
            json.writeEndObject();
        }
        if (hit.hasVersion()) {
            json.writeNumberField("_version", hit.getVersion());
        }
        if (hit.hasSeqNo()) {
            json.writeNumberField("_seq_no", hit.getSeqNo());
            json.writeNumberField("_primary_term", hit.getPrimaryTerm());
        }
    }

    private static void writeMatch(JsonGenerator json, Hit hit) throws IOException {
        if (hit.getHighlightsCount() > 0) {
            json.writeObjectFieldStart("highlight");
            for (HitHighlight highlight : hit.getHighlightsList()) {
                JsonOutput.writeStringsField(json, highlight.getField(), highlight.getFragmentsList());
            }
            json.writeEndObject();
        }
        if (hit.getSortCount() > 0) {
            json.writeArrayFieldStart("sort");
            for (Value value : hit.getSortList()) {
                JsonOutput.writeScalar(json, value);
            }
            json.writeEndArray();
        }
        if (hit.getMatchedQueriesCount() > 0) {
            JsonOutput.writeStringsField(json, "matched_queries", hit.getMatchedQueriesList());
        }
        if (hit.hasExplanation()) {
            json.writeFieldName("_explanation");
            writeExplanation(json, hit.getExplanation());
        }
    }

    /** Writes the object that holds the values of requested fields. */
    public static void writeFields(JsonGenerator json, List<HitField> fields) throws IOException {
        json.writeStartObject();
        for (HitField field : fields) {
            json.writeArrayFieldStart(field.getName());
            for (Value value : field.getValuesList()) {
                if (field.getJson()) {
                    json.writeRawValue(value.getStringValue());
                } else {
                    writeFieldValue(json, value, field.getParent());
                }
            }
            json.writeEndArray();
        }
        json.writeEndObject();
    }

    private static void writeFieldValue(JsonGenerator json, Value value, String parent) throws IOException {
        if (parent.isEmpty()) {
            JsonOutput.writeScalar(json, value);
            return;
        }
        json.writeStartObject();
        json.writeStringField("name", value.getStringValue());
        json.writeStringField("parent", parent);
        json.writeEndObject();
    }

    private static void writeScore(JsonGenerator json, String name, boolean known, float score) throws IOException {
        if (known) {
            json.writeNumberField(name, score);
        } else {
            json.writeNullField(name);
        }
    }
}
