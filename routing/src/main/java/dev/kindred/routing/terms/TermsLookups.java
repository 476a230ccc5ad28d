package dev.kindred.routing.terms;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.PackedTerms;
import dev.kindred.proto.v1.TermsLookup;
import dev.kindred.proto.v1.TermsQuery;
import dev.kindred.proto.v1.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Finds the {@code terms} look-ups in a request, wherever it holds queries, and puts their keys in their place. */
public final class TermsLookups {
    /** The most look-ups in one request. */
    public static final int MAX_LOOKUPS = 64;

    /**
     * How deeply a request's messages may nest. Protobuf refuses to parse more than 100 levels, and the calls inside the
     * cluster wrap a request in a few of their own.
     */
    public static final int MAX_MESSAGE_DEPTH = 92;

    private final Function<TermsLookup, PackedTerms> fetch;
    private int lookups;
    private long packedBytes;

    private TermsLookups(Function<TermsLookup, PackedTerms> fetch) {
        this.fetch = fetch;
    }

    /**
     * Returns the request with every look-up replaced, or the request itself if it has none. A look-up's own query is
     * resolved before it is passed on. Since this visits everything that will be sent to the shards, it also refuses a
     * request that nests too deeply to be sent.
     */
    @SuppressWarnings("unchecked") // a message's builder builds the same type
    public static <M extends Message> M resolve(M request, Function<TermsLookup, PackedTerms> fetch) {
        return (M) new TermsLookups(fetch).visit(request, 1);
    }

    private Message visit(Message message, int depth) {
        if (depth > MAX_MESSAGE_DEPTH) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the request nests its queries and aggregations too deeply: the limit is " + MAX_MESSAGE_DEPTH
                            + " levels of messages, and most queries take two");
        }
        if (message instanceof Value || (message instanceof TermsQuery terms && !terms.hasLookup())) {
            return message;
        }
        Message.Builder changed = null;
        for (Map.Entry<FieldDescriptor, Object> field : message.getAllFields().entrySet()) {
            if (field.getKey().getJavaType() == FieldDescriptor.JavaType.MESSAGE) {
                Optional<Object> resolved = visitField(field.getValue(), depth + 1);
                if (resolved.isPresent()) {
                    changed =
                            (changed == null ? message.toBuilder() : changed).setField(field.getKey(), resolved.get());
                }
            }
        }
        Message result = changed == null ? message : changed.build();
        return result instanceof TermsQuery terms ? withKeys(terms) : result;
    }

    /** The field's new value, if anything in it changed. */
    @SuppressWarnings("ReferenceEquality") // an unchanged message is returned as it is
    private Optional<Object> visitField(Object value, int depth) {
        if (value instanceof Message message) {
            Message resolved = visit(message, depth);
            return resolved == message ? Optional.empty() : Optional.of(resolved);
        }
        List<Message> items = new ArrayList<>();
        boolean changed = false;
        for (Object item : (List<?>) value) {
            Message resolved = visit((Message) item, depth);
            changed |= resolved != item;
            items.add(resolved);
        }
        return changed ? Optional.of(items) : Optional.empty();
    }

    private TermsQuery withKeys(TermsQuery terms) {
        TermsLookup lookup = terms.getLookup();
        if (lookup.getIndex().isEmpty()
                || lookup.getPath().isEmpty()
                || lookup.getDocumentsCase() == TermsLookup.DocumentsCase.DOCUMENTS_NOT_SET) {
            throw KindredException.illegalArgument("a [terms] look-up requires [index], [path], and [id] or [query]");
        }
        if (++lookups > MAX_LOOKUPS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "a request may hold at most " + MAX_LOOKUPS + " [terms] look-ups");
        }
        PackedTerms keys = fetch.apply(lookup);
        packedBytes += keys.getSerializedSize();
        if (packedBytes > TermsPacker.MAX_PACKED_BYTES) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the [terms] look-ups of one request may find at most " + (TermsPacker.MAX_PACKED_BYTES >> 20)
                            + " MB of keys");
        }
        return terms.toBuilder().setPacked(keys).build();
    }
}
