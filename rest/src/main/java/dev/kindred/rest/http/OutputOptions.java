package dev.kindred.rest.http;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.filter.FilteringGeneratorDelegate;
import com.fasterxml.jackson.core.filter.TokenFilter;
import com.fasterxml.jackson.core.util.ByteArrayBuilder;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import dev.kindred.proto.documents.StatelessJsonFactory;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.io.UncheckedIOException;

/**
 * The parameters that every route takes, and that change only how its JSON is shown. An answer is streamed through them,
 * since a tree of it could be fifty times as large.
 */
record OutputOptions(boolean pretty, TokenFilter filter) {
    static final OutputOptions PLAIN = new OutputOptions(false, TokenFilter.INCLUDE_ALL);

    /** Indenting a deep document makes it many times as long, so the rest of a long answer is not indented. */
    private static final int MAX_INDENTED_BYTES = 16 << 20;
    /** Has none of the limits that guard against requests. */
    private static final JsonFactory ANSWERS = new StatelessJsonFactory(new JsonFactoryBuilder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .maxNameLength(Integer.MAX_VALUE)
                    .build()));

    static OutputOptions read(Parameters parameters) {
        // Routes that show sizes or times read "human" again; elsewhere there is nothing for it to add.
        var unused = parameters.flag("human");
        parameters.accept(Hint.ERROR_TRACE);
        return new OutputOptions(
                parameters.flag("pretty").orElse(false),
                parameters
                        .value("filter_path")
                        .map(JsonValue::asCommaSeparated)
                        .map(PathFilter::of)
                        .orElse(TokenFilter.INCLUDE_ALL));
    }

    /** The presentation of an error, which is never filtered. */
    OutputOptions unfiltered() {
        return new OutputOptions(pretty, TokenFilter.INCLUDE_ALL);
    }

    RestResponse apply(RestResponse response) {
        if (equals(PLAIN)
                || response.body().length == 0
                || !response.contentType().equals(RestResponse.JSON)) {
            return response;
        }
        ByteArrayBuilder bytes = new ByteArrayBuilder();
        try (JsonParser answer = ANSWERS.createParser(response.body());
                JsonGenerator json = ANSWERS.createGenerator(bytes)) {
            if (pretty) {
                json.setPrettyPrinter(new DefaultPrettyPrinter().withObjectIndenter(new BoundedIndenter(bytes)));
            }
            copy(
                    answer,
                    new FilteringGeneratorDelegate(json, filter, TokenFilter.Inclusion.INCLUDE_ALL_AND_PATH, true));
            if (json.getOutputContext().getEntryCount() == 0) {
                json.writeRaw(response.body()[0] == '[' ? "[]" : "{}");
            }
            json.writeRaw(pretty ? "\n" : "");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new RestResponse(response.status(), response.contentType(), bytes.toByteArray(), response.retryLater());
    }

    /** Numbers are copied as text, so that they keep every digit. */
    private static void copy(JsonParser from, JsonGenerator to) throws IOException {
        for (JsonToken token = from.nextToken(); token != null; token = from.nextToken()) {
            if (token.isNumeric()) {
                to.writeNumber(from.getText());
            } else {
                to.copyCurrentEvent(from);
            }
        }
    }

    private static final class BoundedIndenter extends DefaultIndenter {
        private final ByteArrayBuilder written;

        BoundedIndenter(ByteArrayBuilder written) {
            super("  ", "\n");
            this.written = written;
        }

        @Override
        public void writeIndentation(JsonGenerator json, int level) throws IOException {
            if (written.size() < MAX_INDENTED_BYTES) {
                super.writeIndentation(json, level);
            }
        }
    }
}
