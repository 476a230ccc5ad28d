package dev.kindred.rest.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.rest.json.Json;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.List;

/** The parameters that every route takes, and that change only how its JSON is shown. */
record Presentation(boolean pretty, List<String> filterPaths) {
    static final Presentation PLAIN = new Presentation(false, List.of());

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
        JsonNode answer = Json.EXACT.readTree(response.body());
        new PathFilter(filterPaths).apply(answer);
        byte[] body = pretty
                ? (Json.EXACT.writerWithDefaultPrettyPrinter().writeValueAsString(answer) + "\n").getBytes(UTF_8)
                : Json.EXACT.writeValueAsBytes(answer);
        return new RestResponse(response.status(), response.contentType(), body);
    }
}
