package dev.kindred.engine.families;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import com.google.protobuf.ByteString;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.fields.MetaFields;
import dev.kindred.engine.links.LinkFields;
import dev.kindred.engine.links.LinkWalker;
import dev.kindred.engine.links.Links;
import dev.kindred.engine.shard.ReaderDocuments;
import dev.kindred.engine.shard.ShardSearcher;
import dev.kindred.proto.internal.ShardKey;
import dev.kindred.proto.internal.ShardKeysRequest;
import dev.kindred.proto.internal.ShardKeysResponse;
import dev.kindred.proto.v1.JoinFaults;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.MultiBits;
import org.apache.lucene.index.MultiTerms;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** Lists one page of a shard's keys in order: of its documents, or of the parents that it has or its children name. */
public final class KeyLister {
    /** What a key or a sampled id takes on the coordinator's heap, beside its own bytes. */
    private static final int OVERHEAD_BYTES = 96;

    private static final int KEYS_BETWEEN_CANCELLATION_CHECKS = 1 << 10;

    private final ShardSearcher shard;
    private final ShardKeysRequest request;
    private final IndexReader reader;
    private final @Nullable Bits live;
    private final ReaderDocuments documents;
    private final List<LinkWalker> walkers;

    private KeyLister(ShardSearcher shard, ShardKeysRequest request) {
        this.shard = shard;
        this.request = request;
        this.reader = shard.searcher().getIndexReader();
        this.live = MultiBits.getLiveDocs(reader);
        this.documents = new ReaderDocuments(reader);
        this.walkers = shard.links().linksFrom(request.getParentRelation()).stream()
                .map(shard.links()::walker)
                .toList();
    }

    public static ShardKeysResponse list(ShardSearcher shard, ShardKeysRequest request, SearchAccount account)
            throws IOException {
        return new KeyLister(shard, request).list(account);
    }

    private ShardKeysResponse list(SearchAccount account) throws IOException {
        account.reserve(request.getPageBytes(), "a page of keys");
        Terms terms = MultiTerms.getTerms(reader, field());
        TermsEnum keys = terms == null ? TermsEnum.EMPTY : terms.iterator();
        ShardKeysResponse.Builder page = ShardKeysResponse.newBuilder();
        PostingsEnum docs = null;
        long bytes = 0;
        BytesRef key = seekPastLastPage(keys);
        for (int read = 0; key != null && bytes <= request.getPageBytes(); read++) {
            if (read % KEYS_BETWEEN_CANCELLATION_CHECKS == 0) {
                account.checkCancelled();
            }
            docs = keys.postings(docs, PostingsEnum.NONE);
            if (nextLive(docs) != NO_MORE_DOCS) {
                ShardKey entry = describe(key, docs);
                page.addKeys(entry);
                bytes += entry.getSerializedSize()
                        + OVERHEAD_BYTES * (1L + entry.getStrays().getSampleCount());
            }
            key = keys.next();
        }
        return page.setMore(key != null).build();
    }

    private String field() {
        if (!request.getParentRelation().isEmpty()) {
            return LinkFields.key(request.getParentRelation());
        }
        return shard.metadata().schema().isTyped() ? MetaFields.UID : MetaFields.ID;
    }

    private @Nullable BytesRef seekPastLastPage(TermsEnum keys) throws IOException {
        if (request.getAfter().isEmpty()) {
            return keys.next();
        }
        return switch (keys.seekCeil(new BytesRef(request.getAfter().toByteArray()))) {
            case FOUND -> keys.next();
            case NOT_FOUND -> keys.term();
            case END -> null;
        };
    }

    /** The documents with the key stand at the first live one. If that is a stray, so are the rest. */
    private ShardKey describe(BytesRef key, DocIdSetIterator docs) throws IOException {
        ShardKey.Builder entry = ShardKey.newBuilder().setKey(ByteString.copyFrom(key.bytes, key.offset, key.length));
        if (!isChildWithoutParent(docs.docID())) {
            return entry.build();
        }
        JoinFaults.Builder strays = JoinFaults.newBuilder();
        for (int doc = docs.docID(); doc != NO_MORE_DOCS; doc = nextLive(docs)) {
            strays.setCount(strays.getCount() + 1);
            if (strays.getSampleCount() < request.getSampleSize()) {
                strays.addSample(documents.id(doc));
            }
        }
        return entry.setStrays(strays).build();
    }

    private boolean isChildWithoutParent(int doc) {
        for (LinkWalker walker : walkers) {
            if (walker.parentSlotOf(doc) != Links.NONE) {
                return walker.parentOf(doc) == Links.NONE;
            }
        }
        return false;
    }

    private int nextLive(DocIdSetIterator docs) throws IOException {
        int doc = docs.nextDoc();
        while (doc != NO_MORE_DOCS && live != null && !live.get(doc)) {
            doc = docs.nextDoc();
        }
        return doc;
    }
}
