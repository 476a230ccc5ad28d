package dev.kindred.rest.query;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Highlight;
import dev.kindred.proto.v1.HighlightOptions;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.util.List;
import java.util.Map;

/** Reads {@code highlight}. */
final class HighlightJson {
    private static final Map<String, Boolean> ORDERS = Map.of("score", true, "none", false);
    private static final Map<String, Boolean> ENCODERS = Map.of("html", true, "default", false);
    private static final Map<String, Boolean> SCANNERS = Map.of("word", true, "sentence", false);
    private static final Map<String, String> TAG_SCHEMAS = Map.of("styled", "<em class=\"hlt1\">", "default", "<em>");

    private HighlightJson() {}

    static Highlight read(JsonValue value) {
        JsonObject body = value.asObject();
        Highlight.Builder highlight = Highlight.newBuilder();
        for (JsonValue group : body.optional("fields").map(JsonValue::asList).orElse(List.of())) {
            for (JsonObject.Member field : group.asObject().rest()) {
                highlight
                        .addFieldsBuilder()
                        .setField(field.name())
                        .setOptions(options(field.value().asObject()));
            }
        }
        return highlight.setOptions(options(body)).build();
    }

    private static HighlightOptions options(JsonObject body) {
        HighlightOptions.Builder options = HighlightOptions.newBuilder();
        body.optional("type")
                .map(JsonValue::asString)
                .filter(type -> !type.equals("unified"))
                .ifPresent(type -> {
                    throw KindredException.unsupported(
                            "the highlighter [" + type + "]; it has only [unified], the default");
                });
        if (body.has("pre_tags") && !body.has("post_tags")) {
            throw body.value().invalid("has [pre_tags], and so requires [post_tags]");
        }
        body.read("tags_schema", schema -> schema.asChoice(TAG_SCHEMAS), options::setPreTag);
        body.read("pre_tags", HighlightJson::firstTag, options::setPreTag);
        body.read("post_tags", HighlightJson::firstTag, options::setPostTag);
        body.read("fragment_size", JsonValue::asInt, options::setFragmentSize);
        body.read("number_of_fragments", JsonValue::asInt, options::setNumberOfFragments);
        body.read("no_match_size", JsonValue::asInt, options::setNoMatchSize);
        body.read("order", order -> order.asChoice(ORDERS), options::setOrderByScore);
        body.read("require_field_match", JsonValue::asBoolean, options::setRequireFieldMatch);
        body.read("encoder", encoder -> encoder.asChoice(ENCODERS), options::setEscapeHtml);
        body.read("highlight_query", QueryJson::read, options::setQuery);
        body.read("boundary_scanner", scanner -> scanner.asChoice(SCANNERS), options::setWordBoundaries);
        body.read("boundary_scanner_locale", JsonValue::asString, options::setBoundaryLocale);
        body.read("max_analyzer_offset", JsonValue::asInt, options::setMaxAnalyzedOffset);
        // Text always comes from the source, and is the same as a stored field would be.
        body.optional("force_source").ifPresent(JsonValue::asBoolean);
        body.finish();
        return options.build();
    }

    /** The unified highlighter marks every term alike, with the first of the tags. */
    private static String firstTag(JsonValue tags) {
        return tags.asStrings().stream().findFirst().orElseThrow(() -> tags.invalid("must not be empty"));
    }
}
