package dev.kindred.schema.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.values.Values;
import java.io.IOException;

/**
 * Where a document stands in its family.
 *
 * @param relation empty if it has none
 * @param parentId empty unless the relation has a parent
 */
public record JoinValue(String relation, String parentId) {
    public static final JoinValue NONE = new JoinValue("", "");

    /** Reads the value of a join field: a name, or an object with a name and a parent. Either may be missing. */
    static JoinValue read(MappedField join, JsonParser parser) throws IOException {
        JsonToken token = parser.currentToken();
        if (token != JsonToken.START_OBJECT) {
            return new JoinValue(
                    scalar(join, parser, "it must be a relation's name, or an object with [name] and [parent]"), "");
        }
        String relation = "";
        String parentId = "";
        for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
            parser.nextToken();
            switch (key) {
                case "name" -> relation = scalar(join, parser, "[name] must be a string");
                case "parent" -> parentId = scalar(join, parser, "[parent] must be a string or a number");
                default -> throw ValueReader.failure(join, "unknown key " + Values.quote(key));
            }
        }
        return new JoinValue(relation, parentId);
    }

    /** Checks what a whole document says against the relations. As in OpenSearch, the parent of a root is dropped. */
    JoinValue checkedAgainst(Relations relations) {
        if (relation.isEmpty()) {
            throw invalid("[name] is missing for the join field [" + relations.field() + "]");
        }
        if (!relations.contains(relation)) {
            throw invalid("unknown join name " + Values.quote(relation) + " for field [" + relations.field()
                    + "], which has " + MappingNames.list(relations.names()));
        }
        if (relations.isRoot(relation)) {
            return parentId.isEmpty() ? this : new JoinValue(relation, "");
        }
        if (parentId.isEmpty()) {
            throw invalid("[parent] is missing: a [" + relation + "] needs the id of its ["
                    + relations.parentOf(relation) + "]");
        }
        if (parentId.length() > MappingLimits.MAX_PARENT_ID_BYTES / 3) {
            MappingLimits.check(
                    parentId.getBytes(UTF_8).length, MappingLimits.MAX_PARENT_ID_BYTES, "bytes in a parent's id");
        }
        return this;
    }

    private static String scalar(MappedField join, JsonParser parser, String problem) throws IOException {
        JsonToken token = parser.currentToken();
        if (token.isStructStart() || token.isBoolean()) {
            throw ValueReader.failure(join, problem);
        }
        return token == JsonToken.VALUE_NULL ? "" : parser.getText();
    }

    private static KindredException invalid(String reason) {
        return new KindredException(ErrorCode.INVALID_DOCUMENT, reason);
    }
}
