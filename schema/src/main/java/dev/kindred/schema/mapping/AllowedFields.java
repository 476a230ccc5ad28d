package dev.kindred.schema.mapping;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.List;

/** Holds a document to the {@code allowed_fields} of its relation. */
record AllowedFields(String joinField, String relation, List<String> patterns) {
    /** Takes a second pass, since the relation may come last; but only for a relation that has a list. */
    static void check(Relations relations, String relation, ByteString source) throws IOException {
        List<String> patterns = relations.allowedFields(relation);
        if (patterns != null) {
            try (JsonParser parser = Sources.open(source)) {
                new AllowedFields(relations.field(), relation, patterns).checkMembers("", parser);
            }
        }
    }

    private void checkMembers(String objectPath, JsonParser parser) throws IOException {
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            String path = MappingNames.join(objectPath, name);
            parser.nextToken();
            if (path.equals(joinField) || allowsAllOf(path)) {
                parser.skipChildren();
            } else {
                checkValue(path, parser);
            }
        }
    }

    private void checkValue(String path, JsonParser parser) throws IOException {
        if (!parser.currentToken().isStructStart()
                || patterns.stream().noneMatch(pattern -> pattern.startsWith(path + "."))) {
            throw new KindredException(
                    ErrorCode.INVALID_DOCUMENT,
                    "the field " + Values.quote(path) + " is not allowed in a [" + relation
                            + "], whose [allowed_fields] are " + MappingNames.list(patterns));
        }
        if (parser.currentToken() == JsonToken.START_OBJECT) {
            checkMembers(path, parser);
        } else {
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                checkValue(path, parser);
            }
        }
    }

    private boolean allowsAllOf(String path) {
        for (String pattern : patterns) {
            if (Wildcards.matches(pattern, path)
                    || (path.startsWith(pattern) && path.startsWith(".", pattern.length()))) {
                return true;
            }
        }
        return false;
    }
}
