package dev.kindred.rest.query;

import dev.kindred.proto.v1.DecayCurve;
import dev.kindred.proto.v1.DecayFunction;
import dev.kindred.proto.v1.FactorModifier;
import dev.kindred.proto.v1.FieldValueFactor;
import dev.kindred.proto.v1.FunctionBoostMode;
import dev.kindred.proto.v1.FunctionScoreMode;
import dev.kindred.proto.v1.FunctionScoreQuery;
import dev.kindred.proto.v1.Query;
import dev.kindred.proto.v1.RandomScore;
import dev.kindred.proto.v1.ScoreFunction;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads {@code function_score}. */
final class FunctionScoreJson {
    private static final Map<String, FunctionScoreMode> SCORE_MODES = EnumWords.of(FunctionScoreMode.class);
    private static final Map<String, FunctionBoostMode> BOOST_MODES = EnumWords.of(FunctionBoostMode.class);
    private static final Map<String, FactorModifier> MODIFIERS = EnumWords.of(FactorModifier.class);
    private static final Map<String, DecayCurve> CURVES = EnumWords.of(DecayCurve.class);

    private FunctionScoreJson() {}

    static void read(JsonObject body, Query.Builder query) {
        FunctionScoreQuery.Builder scored = FunctionScoreQuery.newBuilder();
        body.optional("query", "filter").map(QueryJson::read).ifPresent(scored::setQuery);
        body.read("score_mode", mode -> mode.asChoice(SCORE_MODES), scored::setScoreMode);
        body.read("boost_mode", mode -> mode.asChoice(BOOST_MODES), scored::setBoostMode);
        body.read("max_boost", JsonValue::asFloat, scored::setMaxBoost);
        body.read("min_score", JsonValue::asFloat, scored::setMinScore);
        for (JsonValue item : body.optional("functions").map(JsonValue::asArray).orElse(List.of())) {
            scored.addFunctions(listedFunction(item.asObject()));
        }
        ScoreFunction.Builder lone = function(body);
        if (!isEmpty(lone)) {
            if (body.has("functions")) {
                throw body.value().invalid("may have either [functions] or a single function, but not both");
            }
            scored.addFunctions(lone);
        }
        query.setFunctionScore(scored);
    }

    private static ScoreFunction.Builder listedFunction(JsonObject body) {
        ScoreFunction.Builder function = function(body);
        body.read("filter", QueryJson::read, function::setFilter);
        body.finish();
        if (isEmpty(function)) {
            throw body.value().invalid("requires a function or a [weight]");
        }
        return function;
    }

    private static boolean isEmpty(ScoreFunction.Builder function) {
        return !function.hasWeight() && function.getKindCase() == ScoreFunction.KindCase.KIND_NOT_SET;
    }

    private static ScoreFunction.Builder function(JsonObject body) {
        if (Stream.concat(Stream.of("field_value_factor", "random_score"), CURVES.keySet().stream())
                        .filter(body::has)
                        .count()
                > 1) {
            throw body.value().invalid("may have only one function; list several under [functions]");
        }
        ScoreFunction.Builder function = ScoreFunction.newBuilder();
        body.optional("weight", "boost_factor").map(JsonValue::asFloat).ifPresent(function::setWeight);
        body.read("field_value_factor", FunctionScoreJson::fieldValueFactor, function::setFieldValueFactor);
        body.read("random_score", FunctionScoreJson::randomScore, function::setRandomScore);
        CURVES.forEach((name, curve) -> body.read(name, value -> decay(curve, value), function::setDecay));
        return function;
    }

    private static FieldValueFactor fieldValueFactor(JsonValue value) {
        JsonObject body = value.asObject();
        FieldValueFactor.Builder factor =
                FieldValueFactor.newBuilder().setField(body.required("field").asString());
        body.read("factor", JsonValue::asFloat, factor::setFactor);
        body.read("modifier", modifier -> modifier.asChoice(MODIFIERS), factor::setModifier);
        body.read("missing", JsonValue::asDouble, factor::setMissing);
        body.finish();
        return factor.build();
    }

    private static RandomScore randomScore(JsonValue value) {
        JsonObject body = value.asObject();
        RandomScore.Builder random = RandomScore.newBuilder();
        body.read("seed", seed -> seed.isString() ? seed.asString().hashCode() : seed.asLong(), random::setSeed);
        body.read("field", JsonValue::asString, random::setField);
        body.finish();
        return random.build();
    }

    private static DecayFunction decay(DecayCurve curve, JsonValue value) {
        JsonObject body = value.asObject();
        DecayFunction.Builder decay = DecayFunction.newBuilder().setCurve(curve);
        body.read("multi_value_mode", mode -> mode.asChoice(SortJson.MODES), decay::setMultiValueMode);
        JsonObject.Member field = body.single("field");
        JsonObject options = field.value().asObject();
        decay.setField(field.name()).setScale(options.required("scale").asScalar());
        options.read("origin", GeoJson::scalarOrPoint, decay::setOrigin);
        options.read("offset", JsonValue::asScalar, decay::setOffset);
        options.read("decay", JsonValue::asDouble, decay::setDecay);
        options.finish();
        return decay.build();
    }
}
