package dev.kindred.client.schema;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import com.google.protobuf.ByteString;
import dev.kindred.client.errors.KindredClientException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FamilyChildren;
import dev.kindred.proto.v1.FamilyMember;
import java.io.IOException;
import java.util.Set;

/** Turns sources into objects, putting back the id, the parent's id and the children. */
final class SourceReader {
    private final Classes classes;
    private final ObjectMapper json;

    SourceReader(Classes classes, ObjectMapper json) {
        this.classes = classes;
        this.json = json;
    }

    /** Tokens are copied rather than read into a tree, which would round decimals. */
    <T> T read(Class<T> type, FamilyMember member) {
        try (TokenBuffer tokens = new TokenBuffer(json, false)) {
            copy(classes.get(type), member, tokens);
            return json.readValue(tokens.asParser(), type);
        } catch (IOException e) {
            throw unreadable("[" + member.getAddress().getId() + "] does not fit " + type.getSimpleName(), e);
        }
    }

    private void copy(DocumentClass kind, FamilyMember member, TokenBuffer out) throws IOException {
        out.writeStartObject();
        out.writeStringField(kind.id().name(), member.getAddress().getId());
        copyFields(kind, member.getSource(), out);
        for (Property held : kind.children()) {
            DocumentClass childKind = classes.get(held.valueType().getRawClass());
            out.writeArrayFieldStart(held.name());
            for (FamilyChildren children : member.getChildrenList()) {
                if (children.getRelation().equals(childKind.relation())) {
                    for (FamilyMember child : children.getMembersList()) {
                        copy(childKind, child, out);
                    }
                }
            }
            out.writeEndArray();
        }
        out.writeEndObject();
    }

    private void copyFields(DocumentClass kind, ByteString source, TokenBuffer out) throws IOException {
        Set<String> structural = kind.structuralFields();
        try (JsonParser in = json.createParser(source.newInput())) {
            in.nextToken();
            for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
                in.nextToken();
                if (kind.parentId() != null && name.equals(classes.joinField())) {
                    JsonNode join = in.readValueAsTree();
                    out.writeStringField(
                            kind.parentId().name(), join.path("parent").asText());
                } else if (structural.contains(name) || (classes.hasJoin() && name.equals(classes.joinField()))) {
                    in.skipChildren();
                } else {
                    out.writeFieldName(name);
                    out.copyCurrentStructure(in);
                }
            }
        }
    }

    /** The join field's value: a relation's name, or an object with "name" and "parent". */
    JsonNode join(ByteString source) {
        try {
            return json.readTree(source.newInput()).path(classes.joinField());
        } catch (IOException e) {
            throw unreadable("is not JSON", e);
        }
    }

    private static KindredClientException unreadable(String problem, IOException cause) {
        return KindredClientException.of(
                ErrorCode.INVALID_DOCUMENT, "the document " + problem + ": " + cause.getMessage(), cause);
    }
}
