package dev.kindred.rest.query;

import dev.kindred.proto.v1.ExistsQuery;
import dev.kindred.proto.v1.FuzzyOptions;
import dev.kindred.proto.v1.FuzzyQuery;
import dev.kindred.proto.v1.IdsQuery;
import dev.kindred.proto.v1.PatternQuery;
import dev.kindred.proto.v1.Query;
import dev.kindred.proto.v1.RangeQuery;
import dev.kindred.proto.v1.RangeRelation;
import dev.kindred.proto.v1.RegexpFlag;
import dev.kindred.proto.v1.RegexpQuery;
import dev.kindred.proto.v1.TermQuery;
import dev.kindred.proto.v1.TermsLookup;
import dev.kindred.proto.v1.TermsQuery;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.util.Map;

/** Reads the queries that look for exact terms, or for patterns and ranges of them. */
final class TermQueryJson {
    private static final Map<String, RegexpFlag> REGEXP_FLAGS = EnumWords.of(RegexpFlag.class);
    private static final Map<Integer, RegexpFlag> REGEXP_FLAG_BITS = Map.of(
            0x1, RegexpFlag.REGEXP_FLAG_INTERSECTION,
            0x2, RegexpFlag.REGEXP_FLAG_COMPLEMENT,
            0x4, RegexpFlag.REGEXP_FLAG_EMPTY,
            0x8, RegexpFlag.REGEXP_FLAG_ANYSTRING,
            0x20, RegexpFlag.REGEXP_FLAG_INTERVAL);

    private static final Map<String, RangeRelation> RANGE_RELATIONS = EnumWords.of(RangeRelation.class);

    private TermQueryJson() {}

    static void term(String field, JsonObject body, Query.Builder query) {
        TermQuery.Builder term = TermQuery.newBuilder()
                .setField(field)
                .setValue(body.required("value", "term").asScalar());
        body.read("case_insensitive", JsonValue::asBoolean, term::setCaseInsensitive);
        query.setTerm(term);
    }

    static void terms(JsonObject body, Query.Builder query) {
        if (body.value().node().size() > 1) {
            QueryJson.readCommon(body, query);
            if (body.value().node().path("value_type").isTextual()) {
                body.acceptOnly("value_type", "default");
            }
        }
        JsonObject.Member field = body.single("field");
        JsonValue given = field.value();
        TermsQuery.Builder terms = TermsQuery.newBuilder().setField(field.name());
        if (given.isObject()) {
            terms.setLookup(lookup(given.asObject()));
        } else if (given.isArray()) {
            given.asList().forEach(item -> terms.addValues(item.asScalar()));
        } else {
            throw given.expected("an array of values, or an object that says where to look them up");
        }
        query.setTerms(terms);
    }

    private static TermsLookup lookup(JsonObject body) {
        TermsLookup.Builder lookup = TermsLookup.newBuilder()
                .setIndex(body.required("index").asString())
                .setPath(body.required("path").asString());
        if (body.has("id") == body.has("query")) {
            throw body.value().invalid("requires either [id] or [query]");
        }
        body.read("id", JsonValue::asString, lookup::setId);
        body.read("query", QueryJson::read, lookup::setQuery);
        body.read("routing", JsonValue::asString, lookup::setRouting);
        body.acceptOnly("store", false);
        body.read("type", JsonValue::asString, lookup::setType);
        body.finish();
        return lookup.build();
    }

    static void ids(JsonObject body, Query.Builder query) {
        IdsQuery.Builder ids = IdsQuery.newBuilder();
        body.read("values", JsonValue::asStrings, ids::addAllIds);
        body.optional("type", "types").map(JsonValue::asStrings).ifPresent(ids::addAllTypes);
        query.setIds(ids);
    }

    static void exists(JsonObject body, Query.Builder query) {
        query.setExists(ExistsQuery.newBuilder().setField(body.required("field").asString()));
    }

    static void range(String field, JsonObject body, Query.Builder query) {
        RangeQuery.Builder range = RangeQuery.newBuilder().setField(field);
        boolean includeLower =
                body.optional("include_lower").map(JsonValue::asBoolean).orElse(true);
        boolean includeUpper =
                body.optional("include_upper").map(JsonValue::asBoolean).orElse(true);
        refuseSeveral(body, "from", "gt", "gte");
        refuseSeveral(body, "to", "lt", "lte");
        body.read("from", JsonValue::asScalar, includeLower ? range::setGte : range::setGt);
        body.read("to", JsonValue::asScalar, includeUpper ? range::setLte : range::setLt);
        body.read("gt", JsonValue::asScalar, range::setGt);
        body.read("gte", JsonValue::asScalar, range::setGte);
        body.read("lt", JsonValue::asScalar, range::setLt);
        body.read("lte", JsonValue::asScalar, range::setLte);
        body.read("format", JsonValue::asString, range::setFormat);
        body.read("time_zone", JsonValue::asString, range::setTimeZone);
        body.read("relation", relation -> relation.asChoice(RANGE_RELATIONS), range::setRelation);
        query.setRange(range);
    }

    private static void refuseSeveral(JsonObject body, String plain, String exclusive, String inclusive) {
        if (body.has(plain) ? body.has(exclusive) || body.has(inclusive) : body.has(exclusive) && body.has(inclusive)) {
            throw body.value()
                    .invalid("may have only one of [" + exclusive + "], [" + inclusive + "] and [" + plain + "]");
        }
    }

    static void prefix(String field, JsonObject body, Query.Builder query) {
        query.setPrefix(pattern(field, body, "prefix"));
    }

    static void wildcard(String field, JsonObject body, Query.Builder query) {
        query.setWildcard(pattern(field, body, "wildcard"));
    }

    private static PatternQuery.Builder pattern(String field, JsonObject body, String synonym) {
        PatternQuery.Builder pattern = PatternQuery.newBuilder()
                .setField(field)
                .setPattern(body.required("value", synonym).asString());
        body.read("case_insensitive", JsonValue::asBoolean, pattern::setCaseInsensitive);
        body.read("rewrite", JsonValue::asString, pattern::setRewrite);
        return pattern;
    }

    static void regexp(String field, JsonObject body, Query.Builder query) {
        RegexpQuery.Builder regexp = RegexpQuery.newBuilder()
                .setField(field)
                .setPattern(body.required("value").asString());
        body.read("flags", flags -> EnumWords.readFlags(flags, REGEXP_FLAGS), regexp::addAllFlags);
        body.read(
                "flags_value",
                bits -> EnumWords.readBits(bits, REGEXP_FLAG_BITS, RegexpFlag.REGEXP_FLAG_NONE),
                regexp::addAllFlags);
        body.read("case_insensitive", JsonValue::asBoolean, regexp::setCaseInsensitive);
        body.read("max_determinized_states", JsonValue::asInt, regexp::setMaxDeterminizedStates);
        body.read("rewrite", JsonValue::asString, regexp::setRewrite);
        query.setRegexp(regexp);
    }

    static void fuzzy(String field, JsonObject body, Query.Builder query) {
        FuzzyQuery.Builder fuzzy = FuzzyQuery.newBuilder()
                .setField(field)
                .setValue(body.required("value", "term").asString());
        FuzzyOptions.Builder options = fuzzy.getOptionsBuilder();
        body.read("fuzziness", JsonValue::asString, options::setFuzziness);
        body.read("prefix_length", JsonValue::asInt, options::setPrefixLength);
        body.read("transpositions", JsonValue::asBoolean, options::setTranspositions);
        body.read("rewrite", JsonValue::asString, options::setRewrite);
        body.read("max_expansions", JsonValue::asInt, fuzzy::setMaxExpansions);
        query.setFuzzy(fuzzy);
    }
}
