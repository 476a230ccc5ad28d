package dev.kindred.rest.mapping;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Analysis;
import dev.kindred.proto.v1.AnalyzeRequest;
import dev.kindred.proto.v1.AnalyzeResponse;
import dev.kindred.proto.v1.AnalyzedToken;
import dev.kindred.proto.v1.AnalyzerDefinition;
import dev.kindred.proto.v1.TextAnalysisGrpc;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** {@code _analyze}. Its options come in the body or, as before Elasticsearch 5, in the URL. */
final class AnalyzeRoute {
    private final RestRequest request;
    private final JsonObject body;
    private final AnalyzeRequest.Builder analyze = AnalyzeRequest.newBuilder();
    private int inlineParts;

    private AnalyzeRoute(RestRequest request) {
        this.request = request;
        this.body = request.json();
    }

    static Route.Call prepare(RestRequest request) {
        AnalyzeRequest analyze = new AnalyzeRoute(request).read();
        return api -> {
            AnalyzeResponse response = TextAnalysisGrpc.newBlockingStub(api).analyze(analyze);
            return RestResponse.ok(json -> write(json, response));
        };
    }

    private AnalyzeRequest read() {
        request.optionalPath("index").ifPresent(analyze::setIndex);
        option("text").ifPresent(text -> analyze.addAllText(text.asStrings()));
        // An analyzer that is named wins over that of a field.
        option("field").ifPresent(field -> analyze.setField(field.asString()));
        option("normalizer").ifPresent(name -> analyze.setNormalizer(name.asString()));
        option("analyzer").ifPresent(name -> analyze.setAnalyzer(name.asString()));
        AnalyzerDefinition.Custom custom = readCustom();
        if (!custom.equals(AnalyzerDefinition.Custom.getDefaultInstance())) {
            if (analyze.hasAnalyzer() || analyze.hasNormalizer() || analyze.hasField()) {
                throw KindredException.illegalArgument(
                        "[tokenizer], [filter] and [char_filter] cannot be added to a named analyzer, normalizer or field");
            }
            analyze.setCustom(custom);
        }
        if (option("explain").map(JsonValue::asBoolean).orElse(false)) {
            throw KindredException.unsupported("[explain] in _analyze");
        }
        body.finish();
        return analyze.build();
    }

    private AnalyzerDefinition.Custom readCustom() {
        AnalyzerDefinition.Custom.Builder custom = AnalyzerDefinition.Custom.newBuilder();
        Analysis.Builder parts = analyze.getDefinitionsBuilder();
        option("tokenizer")
                .ifPresent(
                        part -> custom.setTokenizer(nameOf(part, AnalysisJson::readTokenizer, parts::putTokenizers)));
        for (JsonValue part : option("char_filter").map(JsonValue::asList).orElse(List.of())) {
            custom.addCharFilter(nameOf(part, AnalysisJson::readCharFilter, parts::putCharFilters));
        }
        for (JsonValue part : option("filter").map(JsonValue::asList).orElse(List.of())) {
            custom.addFilter(nameOf(part, AnalysisJson::readTokenFilter, parts::putTokenFilters));
        }
        return custom.build();
    }

    /** The name of a part. One that is defined in place is given a name. */
    private <T> String nameOf(JsonValue part, Function<JsonValue, T> reader, BiConsumer<String, T> define) {
        if (!part.isObject()) {
            return part.asString();
        }
        String name = "_inline_" + inlineParts++;
        define.accept(name, reader.apply(part));
        return name;
    }

    private Optional<JsonValue> option(String name) {
        return body.optional(name).or(() -> request.parameter(name));
    }

    private static void write(JsonGenerator json, AnalyzeResponse response) throws IOException {
        json.writeArrayFieldStart("tokens");
        for (AnalyzedToken token : response.getTokensList()) {
            json.writeStartObject();
            json.writeStringField("token", token.getToken());
            json.writeNumberField("start_offset", token.getStartOffset());
            json.writeNumberField("end_offset", token.getEndOffset());
            json.writeStringField("type", token.getType());
            json.writeNumberField("position", token.getPosition());
            if (token.getPositionLength() > 1) {
                json.writeNumberField("positionLength", token.getPositionLength());
            }
            json.writeEndObject();
        }
        json.writeEndArray();
    }
}
