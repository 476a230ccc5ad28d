package dev.kindred.rest.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.ByteArrayBuilder;
import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.proto.v1.Failure;
import dev.kindred.rest.json.FailureJson;
import dev.kindred.rest.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.stream.IntStream;
import org.eclipse.jetty.http.HttpStatus;

/**
 * An answer, already rendered.
 *
 * @param retryLater the request, or some item of it, was refused for now
 */
public record RestResponse(int status, String contentType, byte[] body, boolean retryLater) {
    static final String JSON = "application/json; charset=UTF-8";

    public RestResponse(int status, String contentType, byte[] body) {
        this(status, contentType, body, status == HttpStatus.TOO_MANY_REQUESTS_429);
    }

    /** The same answer, to a request whose items have statuses of their own. */
    public RestResponse withItemStatuses(IntStream statuses) {
        return new RestResponse(
                status, contentType, body, statuses.anyMatch(item -> item == HttpStatus.TOO_MANY_REQUESTS_429));
    }

    /** Writes JSON. */
    @FunctionalInterface
    public interface Content {
        void write(JsonGenerator json) throws IOException;
    }

    /** A 200 with a JSON object, whose fields the content writes. */
    public static RestResponse ok(Content fields) {
        return object(200, fields);
    }

    /** A 200 with a tree. */
    public static RestResponse of(JsonNode tree) {
        return json(200, json -> json.writeTree(tree));
    }

    /** A JSON object, whose fields the content writes. */
    public static RestResponse object(int status, Content fields) {
        return json(status, json -> {
            json.writeStartObject();
            fields.write(json);
            json.writeEndObject();
        });
    }

    /** Any one JSON value. */
    public static RestResponse json(int status, Content value) {
        ByteArrayBuilder bytes = new ByteArrayBuilder(4_096);
        try (JsonGenerator json = Json.MAPPER.createGenerator(bytes)) {
            value.write(json);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new RestResponse(status, JSON, bytes.toByteArray());
    }

    public static RestResponse text(String text) {
        return new RestResponse(200, "text/plain; charset=UTF-8", text.getBytes(UTF_8));
    }

    /** The answer to HEAD. */
    public static RestResponse exists(boolean found) {
        return new RestResponse(found ? 200 : 404, JSON, new byte[0]);
    }

    static RestResponse failed(int status, Failure failure) {
        return object(status, json -> FailureJson.writeError(json, failure, status));
    }
}
