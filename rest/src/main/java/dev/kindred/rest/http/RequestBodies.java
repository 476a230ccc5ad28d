package dev.kindred.rest.http;

import com.google.common.io.ByteStreams;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.runtime.memory.RequestShare;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;

/** Reads request bodies into memory. */
final class RequestBodies {
    private static final int GZIP_BUFFER_BYTES = 64 << 10;
    private static final long MAX_DISCARDED_BYTES = 256L << 20;
    private static final List<String> OTHER_FORMATS = List.of("yaml", "cbor", "smile");

    private RequestBodies() {}

    /** The body, decompressed. */
    static byte[] read(Request request, RequestShare share) {
        String type = Objects.requireNonNullElse(request.getHeaders().get(HttpHeader.CONTENT_TYPE), "");
        if (OTHER_FORMATS.stream().anyMatch(type::contains)) {
            throw KindredException.unsupported("the content type [" + type + "]; send JSON");
        }
        long declared = request.getLength();
        if (declared == 0 || (declared < 0 && !request.getHeaders().contains(HttpHeader.TRANSFER_ENCODING))) {
            return new byte[0];
        }
        if (declared > MAX_DISCARDED_BYTES || request.getHeaders().contains(HttpHeader.EXPECT)) {
            share.checkSize(declared);
        }
        try {
            return readOrDiscard(request, Request.asInputStream(request), share);
        } catch (IOException e) {
            throw new KindredException(
                    ErrorCode.MALFORMED_REQUEST, "the body is cut short or badly compressed: " + e.getMessage(), e);
        }
    }

    /** Many clients read no answer until they have sent everything, and would see only a broken connection. */
    private static byte[] readOrDiscard(Request request, InputStream raw, RequestShare share) throws IOException {
        try {
            share.checkSize(request.getLength());
            return share.read(decoded(request, raw), request.getLength());
        } catch (KindredException refusal) {
            share.close();
            ByteStreams.exhaust(ByteStreams.limit(raw, MAX_DISCARDED_BYTES));
            throw refusal;
        }
    }

    private static InputStream decoded(Request request, InputStream raw) throws IOException {
        String encoding = Objects.requireNonNullElse(request.getHeaders().get(HttpHeader.CONTENT_ENCODING), "identity");
        return switch (encoding.toLowerCase(Locale.ROOT)) {
            case "identity" -> raw;
            case "gzip", "x-gzip" -> new GZIPInputStream(raw, GZIP_BUFFER_BYTES);
            case "deflate" -> new InflaterInputStream(raw);
            default -> throw KindredException.unsupported("the content encoding [" + encoding + "]");
        };
    }
}
