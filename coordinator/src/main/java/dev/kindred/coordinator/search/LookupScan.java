package dev.kindred.coordinator.search;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.WireFormat;
import dev.kindred.proto.v1.TermsLookup;
import dev.kindred.routing.terms.TermsLookups;
import java.io.IOException;

/**
 * Recognises the usual request, in which {@link TermsLookups} would find nothing to resolve or refuse. That walks a
 * message by reflection, which takes about a tenth of the time of a small search; reading its bytes takes next to none.
 */
final class LookupScan {
    private static final int MAX_SCANNED_BYTES = 16 << 10;

    private LookupScan() {}

    /** True only if the message has no look-up, and is not too deep to be sent on. */
    static boolean isPlain(Message message) {
        try {
            return message.getSerializedSize() <= MAX_SCANNED_BYTES
                    && isPlain(CodedInputStream.newInstance(message.toByteArray()), message.getDescriptorForType(), 1);
        } catch (IOException unknownField) {
            return false;
        }
    }

    private static boolean isPlain(CodedInputStream bytes, Descriptor type, int depth) throws IOException {
        if (depth > TermsLookups.MAX_MESSAGE_DEPTH || type.equals(TermsLookup.getDescriptor())) {
            return false;
        }
        for (int tag = bytes.readTag(); tag != 0; tag = bytes.readTag()) {
            FieldDescriptor field = type.findFieldByNumber(WireFormat.getTagFieldNumber(tag));
            if (field == null || field.getJavaType() != FieldDescriptor.JavaType.MESSAGE) {
                bytes.skipField(tag);
                continue;
            }
            int outerLimit = bytes.pushLimit(bytes.readRawVarint32());
            if (!isPlain(bytes, field.getMessageType(), depth + 1)) {
                return false;
            }
            bytes.popLimit(outerLimit);
        }
        return true;
    }
}
