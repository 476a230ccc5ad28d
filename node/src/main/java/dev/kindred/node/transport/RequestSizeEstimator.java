package dev.kindred.node.transport;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.WireFormat;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.io.IOException;

/**
 * Estimates the heap that a protobuf message will take, before it is parsed, since two bytes on the wire can become an
 * object of fifty. On the way it refuses fields that this version does not know, which parsing would silently skip.
 */
final class RequestSizeEstimator {
    private static final int BYTES_PER_OBJECT = 32;

    /** What protobuf itself will parse. */
    private static final int MAX_DEPTH = 100;

    private RequestSizeEstimator() {}

    /** About how many bytes the objects of the parsed message would take, besides its text. */
    static long weighObjects(byte[] message, Descriptor type) throws IOException {
        return BYTES_PER_OBJECT * countObjects(CodedInputStream.newInstance(message), type, 1);
    }

    private static long countObjects(CodedInputStream input, Descriptor type, int depth) throws IOException {
        if (depth > MAX_DEPTH) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "the request nests more than " + MAX_DEPTH + " messages deep");
        }
        long objects = 1;
        for (int tag = input.readTag(); tag != 0; tag = input.readTag()) {
            FieldDescriptor field = type.findFieldByNumber(WireFormat.getTagFieldNumber(tag));
            if (field == null) {
                throw KindredException.unsupported("field " + WireFormat.getTagFieldNumber(tag) + " of "
                        + type.getName() + "; is the client newer than this node?");
            }
            boolean delimited = WireFormat.getTagWireType(tag) == WireFormat.WIRETYPE_LENGTH_DELIMITED;
            if (delimited && field.getType() == FieldDescriptor.Type.MESSAGE) {
                int outerLimit = input.pushLimit(input.readRawVarint32());
                objects += countObjects(input, field.getMessageType(), depth + 1);
                input.popLimit(outerLimit);
            } else {
                objects += delimited ? 1 : 0;
                input.skipField(tag);
            }
        }
        return objects;
    }
}
