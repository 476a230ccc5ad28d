package dev.kindred.schema.terms;

import com.google.protobuf.Message;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.PackedTerms;
import dev.kindred.proto.v1.TermsLookup;
import dev.kindred.proto.v1.TermsQuery;
import dev.kindred.schema.requests.MessageTree;
import java.util.function.Function;

/** Finds the {@code terms} look-ups in a request, wherever it holds queries, and puts their keys in their place. */
public final class TermsLookups {
    /** The most look-ups in one request. */
    private static final int MAX_LOOKUPS = 64;

    private final Function<TermsLookup, PackedTerms> fetch;
    private int lookups;
    private long packedBytes;

    private TermsLookups(Function<TermsLookup, PackedTerms> fetch) {
        this.fetch = fetch;
    }

    /**
     * Returns the request with every look-up replaced, or the request itself if it has none. A look-up's own query is
     * resolved before it is passed on.
     */
    public static <M extends Message> M resolve(M request, Function<TermsLookup, PackedTerms> fetch) {
        TermsLookups lookups = new TermsLookups(fetch);
        return MessageTree.rewrite(
                request,
                part -> part instanceof TermsQuery terms && terms.hasLookup() ? lookups.withKeys(terms) : part);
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
