package dev.kindred.rest.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.List;

/** The parameters that every route takes, and that change only how its JSON is shown. */
record Presentation(boolean pretty, List<String> filterPaths) {
    static final Presentation PLAIN = new Presentation(false, List.of());

    /** Keeps every digit of a number, and has none of the limits that guard against requests. */
    private static final ObjectMapper ANSWERS = JsonMapper.builder(JsonFactory.builder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxStringLength(Integer.MAX_VALUE)
                            .build())
                    .build())
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .build();

    static Presentation read(Parameters parameters) {
        // Routes that show sizes or times read "human" again; elsewhere there is nothing for it to add.
        var unused = parameters.flag("human");
        if (parameters.flag("error_trace").orElse(false)) {
            throw KindredException.unsupported("[error_trace]: stack traces go to the node's log");
        }
        return new Presentation(
                parameters.flag("pretty").orElse(false),
                parameters.value("filter_path").map(JsonValue::asCommaSeparated).orElse(List.of()));
    }

    /** The presentation of an error, which is never filtered. */
    Presentation unfiltered() {
        return new Presentation(pretty, List.of());
    }

    RestResponse apply(RestResponse response) throws IOException {
        if (equals(PLAIN)
                || response.body().length == 0
                || !response.contentType().equals(RestResponse.JSON)) {
            return response;
        }
        JsonNode answer = ANSWERS.readTree(response.body());
        new PathFilter(filterPaths).apply(answer);
        byte[] body = pretty
                ? (ANSWERS.writerWithDefaultPrettyPrinter().writeValueAsString(answer) + "\n").getBytes(UTF_8)
                : ANSWERS.writeValueAsBytes(answer);
        return new RestResponse(response.status(), response.contentType(), body);
    }
}
