package dev.kindred.rest.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.runtime.memory.RequestShare;
import java.io.IOException;

/** Builds the tree of a request's JSON, and charges it to the request as it grows: {@code {},} takes a hundred bytes. */
final class TreeReader {
    /** A node, its place in its parent, and the message that it becomes. */
    private static final int BYTES_PER_NODE = 96;

    private static final int NODES_PER_CHARGE = 16;
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    private final JsonParser parser;
    private int nodes;

    TreeReader(JsonParser parser) {
        this.parser = parser;
    }

    /** Reads the value that the parser stands on. */
    JsonNode read() throws IOException {
        if (++nodes % NODES_PER_CHARGE == 0) {
            RequestShare.reserve(NODES_PER_CHARGE * BYTES_PER_NODE);
        }
        return switch (parser.currentToken()) {
            case START_OBJECT -> readObject();
            case START_ARRAY -> readArray();
            case VALUE_STRING -> NODES.textNode(parser.getText());
            case VALUE_NUMBER_INT ->
                switch (parser.getNumberType()) {
                    case INT -> NODES.numberNode(parser.getIntValue());
                    case LONG -> NODES.numberNode(parser.getLongValue());
                    default -> NODES.numberNode(parser.getBigIntegerValue());
                };
            case VALUE_NUMBER_FLOAT -> new WrittenNumber(parser.getDoubleValue(), parser.getText());
            case VALUE_TRUE, VALUE_FALSE -> NODES.booleanNode(parser.getBooleanValue());
            default -> NODES.nullNode();
        };
    }

    private JsonNode readObject() throws IOException {
        ObjectNode object = NODES.objectNode();
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            parser.nextToken();
            object.set(name, read());
        }
        return object;
    }

    private JsonNode readArray() throws IOException {
        ArrayNode array = NODES.arrayNode();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            array.add(read());
        }
        return array;
    }

    /** A number that reads as text the way it was written, so that the id 1.50 does not become 1.5. */
    private static final class WrittenNumber extends DoubleNode {
        private final String text;

        WrittenNumber(double value, String text) {
            super(value);
            this.text = text;
        }

        @Override
        public String asText() {
            return text;
        }
    }
}
