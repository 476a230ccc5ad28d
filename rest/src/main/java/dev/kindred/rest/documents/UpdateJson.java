package dev.kindred.rest.documents;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.UpdateAction;
import dev.kindred.rest.json.Json;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.FetchJson;
import java.io.IOException;
import java.util.List;

/** Reads the body of an update. Its documents are passed on as slices, so their numbers keep every digit. */
final class UpdateJson {

    private UpdateJson() {}

    /** Reads the action from part of an array. A condition that the body holds goes to the write's options. */
    static UpdateAction.Builder read(byte[] body, int offset, int length, WriteOptions options) {
        UpdateAction.Builder update = UpdateAction.newBuilder();
        ObjectNode others = Json.MAPPER.createObjectNode();
        try (JsonParser parser = Json.FACTORY.createParser(body, offset, length)) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw malformed("the body of an update must be a JSON object");
            }
            for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                parser.nextToken();
                switch (name) {
                    case "doc" -> update.setDoc(slice(parser, body, offset));
                    case "upsert" -> update.setUpsert(slice(parser, body, offset));
                    default -> others.set(name, Json.readTree(parser));
                }
            }
            if (parser.nextToken() != null) {
                throw malformed("the body of an update has text after its object");
            }
        } catch (IOException e) {
            throw Json.malformed(e);
        }
        readOptions(new JsonValue(others, "").asObject(), update, options);
        return update;
    }

    private static void readOptions(JsonObject body, UpdateAction.Builder update, WriteOptions options) {
        if (body.has("script")) {
            throw KindredException.unsupported("a [script] in an update; send the changed fields as [doc]");
        }
        body.acceptOnly("scripted_upsert", false);
        body.read("doc_as_upsert", JsonValue::asBoolean, update::setDocAsUpsert);
        body.read("detect_noop", value -> !value.asBoolean(), update::setAlwaysWrite);
        body.read("_source", FetchJson::readSource, update::setReturnSource);
        for (String name : List.of("if_seq_no", "if_primary_term")) {
            body.optional(name).ifPresent(value -> options.accept(name, value));
        }
        body.finish();
    }

    private static ByteString slice(JsonParser parser, byte[] body, int offset) throws IOException {
        if (parser.currentToken() != JsonToken.START_OBJECT) {
            throw malformed("[" + parser.currentName() + "] must be an object");
        }
        long start = parser.currentTokenLocation().getByteOffset();
        if (start < 0) {
            throw malformed("the body of an update must be in UTF-8");
        }
        parser.skipChildren();
        long end = parser.currentTokenLocation().getByteOffset() + 1;
        return UnsafeByteOperations.unsafeWrap(body, (int) (offset + start), (int) (end - start));
    }

    private static KindredException malformed(String reason) {
        return new KindredException(ErrorCode.MALFORMED_REQUEST, reason);
    }
}
