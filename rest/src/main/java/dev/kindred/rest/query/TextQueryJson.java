package dev.kindred.rest.query;

import dev.kindred.proto.v1.FuzzyOptions;
import dev.kindred.proto.v1.MatchPhraseQuery;
import dev.kindred.proto.v1.MatchQuery;
import dev.kindred.proto.v1.MultiMatchQuery;
import dev.kindred.proto.v1.MultiMatchType;
import dev.kindred.proto.v1.Query;
import dev.kindred.proto.v1.QueryStringQuery;
import dev.kindred.proto.v1.SimpleQueryFlag;
import dev.kindred.proto.v1.SimpleQueryStringQuery;
import dev.kindred.proto.v1.TextOperator;
import dev.kindred.proto.v1.TextOptions;
import dev.kindred.proto.v1.WeightedField;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.util.List;
import java.util.Map;

/** Reads the queries that analyze their text. */
final class TextQueryJson {
    private static final Map<String, TextOperator> OPERATORS = EnumWords.of(TextOperator.class);
    private static final Map<String, MultiMatchType> TYPES =
            EnumWords.of(MultiMatchType.class, Map.of("boolean", MultiMatchType.MULTI_MATCH_TYPE_BEST_FIELDS));
    private static final Map<String, SimpleQueryFlag> FLAGS =
            EnumWords.of(SimpleQueryFlag.class, Map.of("slop", SimpleQueryFlag.SIMPLE_QUERY_FLAG_NEAR));
    private static final Map<Integer, SimpleQueryFlag> FLAG_BITS = Map.of(
            1, SimpleQueryFlag.SIMPLE_QUERY_FLAG_AND,
            2, SimpleQueryFlag.SIMPLE_QUERY_FLAG_NOT,
            4, SimpleQueryFlag.SIMPLE_QUERY_FLAG_OR,
            8, SimpleQueryFlag.SIMPLE_QUERY_FLAG_PREFIX,
            16, SimpleQueryFlag.SIMPLE_QUERY_FLAG_PHRASE,
            32, SimpleQueryFlag.SIMPLE_QUERY_FLAG_PRECEDENCE,
            64, SimpleQueryFlag.SIMPLE_QUERY_FLAG_ESCAPE,
            128, SimpleQueryFlag.SIMPLE_QUERY_FLAG_WHITESPACE,
            256, SimpleQueryFlag.SIMPLE_QUERY_FLAG_FUZZY,
            512, SimpleQueryFlag.SIMPLE_QUERY_FLAG_NEAR);
    private static final Map<String, Boolean> ZERO_TERMS = Map.of("all", true, "none", false);

    /** Before there was a query for each, {@code match} took a {@code type}. */
    private enum MatchType {
        BOOLEAN,
        PHRASE,
        PHRASE_PREFIX
    }

    private static final Map<String, MatchType> MATCH_TYPES =
            Map.of("boolean", MatchType.BOOLEAN, "phrase", MatchType.PHRASE, "phrase_prefix", MatchType.PHRASE_PREFIX);

    private TextQueryJson() {}

    static void match(String field, JsonObject body, Query.Builder query) {
        switch (body.optional("type").map(type -> type.asChoice(MATCH_TYPES)).orElse(MatchType.BOOLEAN)) {
            case BOOLEAN -> query.setMatch(readMatch(field, body));
            case PHRASE -> matchPhrase(field, body, query);
            case PHRASE_PREFIX -> matchPhrasePrefix(field, body, query);
        }
    }

    static void matchBoolPrefix(String field, JsonObject body, Query.Builder query) {
        query.setMatchBoolPrefix(readMatch(field, body));
    }

    static void matchPhrase(String field, JsonObject body, Query.Builder query) {
        query.setMatchPhrase(readPhrase(field, body));
    }

    static void matchPhrasePrefix(String field, JsonObject body, Query.Builder query) {
        MatchPhraseQuery.Builder phrase = readPhrase(field, body);
        body.read("max_expansions", JsonValue::asInt, phrase.getOptionsBuilder()::setMaxExpansions);
        query.setMatchPhrasePrefix(phrase);
    }

    static void multiMatch(JsonObject body, Query.Builder query) {
        MultiMatchQuery.Builder match = MultiMatchQuery.newBuilder()
                .setQuery(body.required("query").asScalar())
                .setOptions(matchOptions(body));
        body.read("fields", TextQueryJson::weightedFields, match::addAllFields);
        body.read("type", type -> type.asChoice(TYPES), match::setType);
        body.read("tie_breaker", JsonValue::asFloat, match::setTieBreaker);
        body.read("slop", JsonValue::asInt, match::setSlop);
        query.setMultiMatch(match);
    }

    static void queryString(JsonObject body, Query.Builder query) {
        TextOptions.Builder options = syntaxOptions(body);
        readFuzziness(body, options);
        QueryStringQuery.Builder text = QueryStringQuery.newBuilder()
                .setQuery(body.required("query").asString())
                .setOptions(options);
        body.read("fields", TextQueryJson::weightedFields, text::addAllFields);
        body.optional("default_field").ifPresent(field -> {
            if (text.getFieldsCount() > 0) {
                throw body.value().invalid("cannot have both [fields] and [default_field]");
            }
            text.addFieldsBuilder().setField(field.asString());
        });
        body.read("type", type -> type.asChoice(TYPES), text::setType);
        body.read("tie_breaker", JsonValue::asFloat, text::setTieBreaker);
        body.read("phrase_slop", JsonValue::asInt, text::setPhraseSlop);
        body.read("quote_analyzer", JsonValue::asString, text::setQuoteAnalyzer);
        body.read("quote_field_suffix", JsonValue::asString, text::setQuoteFieldSuffix);
        body.read("allow_leading_wildcard", JsonValue::asBoolean, text::setAllowLeadingWildcard);
        body.read("analyze_wildcard", JsonValue::asBoolean, text::setAnalyzeWildcard);
        body.read("time_zone", JsonValue::asString, text::setTimeZone);
        body.read("escape", JsonValue::asBoolean, text::setEscape);
        body.read("max_determinized_states", JsonValue::asInt, text::setMaxDeterminizedStates);
        body.read("rewrite", JsonValue::asString, text::setRewrite);
        body.acceptOnly("enable_position_increments", true);
        query.setQueryString(text);
    }

    static void simpleQueryString(JsonObject body, Query.Builder query) {
        SimpleQueryStringQuery.Builder text = SimpleQueryStringQuery.newBuilder()
                .setQuery(body.required("query").asString())
                .setOptions(syntaxOptions(body));
        body.read("fields", TextQueryJson::weightedFields, text::addAllFields);
        body.read("flags", TextQueryJson::flags, text::addAllFlags);
        body.read("analyze_wildcard", JsonValue::asBoolean, text::setAnalyzeWildcard);
        body.read("quote_field_suffix", JsonValue::asString, text::setQuoteFieldSuffix);
        query.setSimpleQueryString(text);
    }

    static Query fromParameters(String queryText, RestRequest request) {
        QueryStringQuery.Builder text = QueryStringQuery.newBuilder().setQuery(queryText);
        TextOptions.Builder options = text.getOptionsBuilder();
        request.read("df", JsonValue::asString, field -> text.addFieldsBuilder().setField(field));
        request.read("analyzer", JsonValue::asString, options::setAnalyzer);
        request.read("default_operator", operator -> operator.asChoice(OPERATORS), options::setOperator);
        request.optionalFlag("lenient").ifPresent(options::setLenient);
        text.setAnalyzeWildcard(request.flag("analyze_wildcard"));
        return Query.newBuilder().setQueryString(text).build();
    }

    private static MatchQuery.Builder readMatch(String field, JsonObject body) {
        return MatchQuery.newBuilder()
                .setField(field)
                .setQuery(body.required("query").asScalar())
                .setOptions(matchOptions(body));
    }

    private static MatchPhraseQuery.Builder readPhrase(String field, JsonObject body) {
        MatchPhraseQuery.Builder phrase = MatchPhraseQuery.newBuilder()
                .setField(field)
                .setQuery(body.required("query").asScalar());
        TextOptions.Builder options = phrase.getOptionsBuilder();
        body.read("slop", JsonValue::asInt, phrase::setSlop);
        body.read("analyzer", JsonValue::asString, options::setAnalyzer);
        body.read("zero_terms_query", value -> value.asChoice(ZERO_TERMS), options::setZeroTermsMatchAll);
        return phrase;
    }

    private static TextOptions.Builder matchOptions(JsonObject body) {
        TextOptions.Builder options = sharedOptions(body, "operator", "");
        body.read("zero_terms_query", value -> value.asChoice(ZERO_TERMS), options::setZeroTermsMatchAll);
        readFuzziness(body, options);
        return options;
    }

    private static TextOptions.Builder syntaxOptions(JsonObject body) {
        return sharedOptions(body, "default_operator", "fuzzy_");
    }

    private static TextOptions.Builder sharedOptions(JsonObject body, String operatorKey, String fuzzyPrefix) {
        TextOptions.Builder options = TextOptions.newBuilder();
        body.read("analyzer", JsonValue::asString, options::setAnalyzer);
        body.read(operatorKey, operator -> operator.asChoice(OPERATORS), options::setOperator);
        body.read("minimum_should_match", JsonValue::asString, options::setMinimumShouldMatch);
        body.read("lenient", JsonValue::asBoolean, options::setLenient);
        body.read("auto_generate_synonyms_phrase_query", JsonValue::asBoolean, options::setSynonymPhrases);
        body.read(fuzzyPrefix + "max_expansions", JsonValue::asInt, options::setMaxExpansions);
        FuzzyOptions.Builder fuzzy = options.getFuzzyBuilder();
        body.read(fuzzyPrefix + "prefix_length", JsonValue::asInt, fuzzy::setPrefixLength);
        body.read("fuzzy_transpositions", JsonValue::asBoolean, fuzzy::setTranspositions);
        return options;
    }

    private static void readFuzziness(JsonObject body, TextOptions.Builder options) {
        body.read("fuzziness", JsonValue::asString, options.getFuzzyBuilder()::setFuzziness);
        body.read("fuzzy_rewrite", JsonValue::asString, options.getFuzzyBuilder()::setRewrite);
    }

    private static List<SimpleQueryFlag> flags(JsonValue value) {
        return value.isString()
                ? EnumWords.readFlags(value, FLAGS)
                : EnumWords.readBits(value, FLAG_BITS, SimpleQueryFlag.SIMPLE_QUERY_FLAG_NONE);
    }

    private static List<WeightedField> weightedFields(JsonValue value) {
        return value.asList().stream().map(TextQueryJson::weightedField).toList();
    }

    private static WeightedField weightedField(JsonValue value) {
        String text = value.asString();
        int caret = text.indexOf('^');
        if (caret < 0) {
            return WeightedField.newBuilder().setField(text).build();
        }
        try {
            return WeightedField.newBuilder()
                    .setField(text.substring(0, caret))
                    .setBoost(Float.parseFloat(text.substring(caret + 1)))
                    .build();
        } catch (NumberFormatException e) {
            throw value.expected("a field with an optional boost, such as title^2");
        }
    }
}
