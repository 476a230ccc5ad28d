package dev.kindred.proto.documents;

import com.fasterxml.jackson.core.JsonEncoding;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.io.IOContext;
import com.fasterxml.jackson.core.json.UTF8StreamJsonParser;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Makes JSON parsers that keep no table of field names, so that a result depends on the input alone.
 *
 * <p>Jackson's table is seeded at random and shared between parsers. With its overflow check, good documents are refused
 * by chance; without it, names that collide make parsing hundreds of times slower. Jackson's own switch for the table
 * also picks a parser that has no byte offsets, so this class builds the parser for UTF-8 itself.
 */
public final class StatelessJsonFactory extends JsonFactory {
    private static final long serialVersionUID = 1;
    private static final byte[] BYTE_ORDER_MARK = {(byte) 0xEF, (byte) 0xBB, (byte) 0xBF};

    public StatelessJsonFactory(JsonFactoryBuilder options) {
        super(options.disable(Feature.CANONICALIZE_FIELD_NAMES).disable(Feature.INTERN_FIELD_NAMES));
    }

    @Override
    public String getFormatName() {
        return FORMAT_NAME_JSON;
    }

    @Override
    protected JsonParser _createParser(byte[] bytes, int offset, int length, IOContext context) throws IOException {
        return isUtf8(bytes, offset, length)
                ? utf8Parser(context, null, bytes, offset, length)
                : super._createParser(bytes, offset, length, context);
    }

    @Override
    protected JsonParser _createParser(InputStream input, IOContext context) throws IOException {
        byte[] head = input.readNBytes(BYTE_ORDER_MARK.length);
        if (!isUtf8(head, 0, head.length)) {
            return super._createParser(new SequenceInputStream(new ByteArrayInputStream(head), input), context);
        }
        byte[] buffer = context.allocReadIOBuffer();
        System.arraycopy(head, 0, buffer, 0, head.length);
        return utf8Parser(context, input, buffer, 0, head.length);
    }

    /** JSON in UTF-16 or UTF-32 starts with a byte-order mark, or has a zero among its first two bytes. */
    private boolean isUtf8(byte[] bytes, int offset, int length) {
        return length < 2
                || !isEnabled(Feature.CHARSET_DETECTION)
                || (bytes[offset] != 0 && bytes[offset + 1] != 0 && Byte.toUnsignedInt(bytes[offset]) < 0xFE);
    }

    private JsonParser utf8Parser(IOContext context, @Nullable InputStream rest, byte[] bytes, int offset, int length) {
        int mark = BYTE_ORDER_MARK.length;
        boolean marked = isEnabled(Feature.CHARSET_DETECTION)
                && length >= mark
                && Arrays.equals(bytes, offset, offset + mark, BYTE_ORDER_MARK, 0, mark);
        int skipped = marked ? mark : 0;
        context.setEncoding(JsonEncoding.UTF8);
        return new UTF8StreamJsonParser(
                context,
                _parserFeatures,
                rest,
                _objectCodec,
                _byteSymbolCanonicalizer.makeChildOrPlaceholder(_factoryFeatures),
                bytes,
                offset + skipped,
                offset + length,
                skipped,
                rest != null);
    }
}
