package dev.kindred.rest.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.HexFormat;

/** Decodes parts of a URL. Unlike {@link URLDecoder} it leaves "+" alone, and refuses bytes that are not UTF-8. */
final class PercentEncoding {
    private PercentEncoding() {}

    static String decode(String text) {
        if (text.indexOf('%') < 0) {
            return text;
        }
        byte[] encoded = text.getBytes(UTF_8);
        ByteBuffer decoded = ByteBuffer.allocate(encoded.length);
        try {
            int at = 0;
            while (at < encoded.length) {
                boolean escape = encoded[at] == '%';
                decoded.put(
                        escape ? (byte) HexFormat.fromHexDigits(new String(encoded, at + 1, 2, UTF_8)) : encoded[at]);
                at += escape ? 3 : 1;
            }
            return UTF_8.newDecoder().decode(decoded.flip()).toString();
        } catch (IllegalArgumentException | IndexOutOfBoundsException | CharacterCodingException e) {
            throw new KindredException(
                    ErrorCode.MALFORMED_REQUEST, "[" + text + "] in the URL is not percent-encoded UTF-8", e);
        }
    }
}
