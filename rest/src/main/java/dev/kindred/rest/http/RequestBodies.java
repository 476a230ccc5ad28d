package dev.kindred.rest.http;

import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.primitives.Bytes;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.rest.json.JsonOutput;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;

/** Reads request bodies into memory, within a size limit for each and a budget for all that are being served. */
final class RequestBodies {
    private static final int CHUNK_BYTES = 64 * 1024;
    private static final List<String> OTHER_FORMATS = List.of("yaml", "cbor", "smile");

    private final int maxBodyBytes;
    private final Semaphore freeBytes;
    private final Multiset<ErrorCode> refusals = ConcurrentHashMultiset.create();

    RequestBodies(int maxBodyBytes, int budgetBytes) {
        this.maxBodyBytes = maxBodyBytes;
        this.freeBytes = new Semaphore(budgetBytes);
    }

    /** One request's share of the budget, held until it has been answered. */
    final class Lease implements AutoCloseable {
        private int heldBytes;

        /** The body, decompressed. The budget is charged as bytes arrive, so a stalled sender holds only what it sent. */
        byte[] read(Request request) throws IOException {
            String type = Objects.requireNonNullElse(request.getHeaders().get(HttpHeader.CONTENT_TYPE), "");
            if (OTHER_FORMATS.stream().anyMatch(type::contains)) {
                throw KindredException.unsupported("the content type [" + type + "]; send JSON");
            }
            long declared = request.getLength();
            checkSize(declared);
            if (declared == 0 || (declared < 0 && !request.getHeaders().contains(HttpHeader.TRANSFER_ENCODING))) {
                return new byte[0];
            }
            InputStream raw = Request.asInputStream(request);
            try {
                return readAll(
                        decoded(request, raw), declared > 0 ? (int) Math.min(declared + 1, CHUNK_BYTES) : CHUNK_BYTES);
            } catch (ZipException | EOFException e) {
                throw new KindredException(
                        ErrorCode.MALFORMED_REQUEST, "the body is cut short or badly compressed: " + e.getMessage(), e);
            }
        }

        private byte[] readAll(InputStream input, int chunkBytes) throws IOException {
            List<byte[]> chunks = new ArrayList<>();
            byte[] chunk;
            do {
                chunk = input.readNBytes(chunkBytes);
                checkSize((long) heldBytes + chunk.length);
                if (!freeBytes.tryAcquire(chunk.length)) {
                    throw refusal(ErrorCode.OVERLOADED, "the node has too many request bodies in memory; retry later");
                }
                heldBytes += chunk.length;
                chunks.add(chunk);
                chunkBytes = chunk.length == chunkBytes ? CHUNK_BYTES : 0;
            } while (chunkBytes > 0);
            return chunks.size() == 1 ? chunk : Bytes.concat(chunks.toArray(byte[][]::new));
        }

        @Override
        public void close() {
            freeBytes.release(heldBytes);
        }
    }

    Lease lease() {
        return new Lease();
    }

    int refusals(ErrorCode reason) {
        return refusals.count(reason);
    }

    private KindredException refusal(ErrorCode code, String reason) {
        refusals.add(code);
        return new KindredException(code, reason);
    }

    private void checkSize(long bytes) {
        if (bytes > maxBodyBytes) {
            throw refusal(
                    ErrorCode.REQUEST_TOO_LARGE,
                    "the request body is larger than this node's limit of " + JsonOutput.formatBytes(maxBodyBytes)
                            + "; send it in smaller parts");
        }
    }

    private static InputStream decoded(Request request, InputStream raw) throws IOException {
        String encoding = Objects.requireNonNullElse(request.getHeaders().get(HttpHeader.CONTENT_ENCODING), "identity");
        return switch (encoding.toLowerCase(Locale.ROOT)) {
            case "identity" -> raw;
            case "gzip", "x-gzip" -> new GZIPInputStream(raw, CHUNK_BYTES);
            case "deflate" -> new InflaterInputStream(raw);
            default -> throw KindredException.unsupported("the content encoding [" + encoding + "]");
        };
    }
}
