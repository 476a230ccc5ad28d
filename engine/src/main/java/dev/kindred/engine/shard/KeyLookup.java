package dev.kindred.engine.shard;

import dev.kindred.engine.fields.MetaFields;
import dev.kindred.engine.keys.KeyFilter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.Term;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/** Finds documents by key in one reader. Not thread-safe. */
final class KeyLookup {
    static final int NOT_FOUND = -1;

    private final List<Segment> segments = new ArrayList<>();
    private final Map<IndexReader.CacheKey, KeyFilter> filters = new HashMap<>();

    /** @param previous the look-up of an earlier reader, whose filters are taken over */
    KeyLookup(DirectoryReader reader, @Nullable KeyLookup previous) throws IOException {
        // A document is most often found among the recent ones, which come last.
        for (LeafReaderContext leaf : reader.leaves().reversed()) {
            IndexReader.CacheKey core = leaf.reader().getCoreCacheHelper().getKey();
            KeyFilter known = previous == null ? null : previous.filters.get(core);
            KeyFilter filter = known == null ? new KeyFilter() : known;
            filters.put(core, filter);
            segments.add(new Segment(leaf, filter));
        }
    }

    /** The reader-wide number of the live root document with a key, or {@link #NOT_FOUND}. */
    int find(Term key) throws IOException {
        long hash = KeyFilter.hash(key.bytes());
        for (Segment segment : segments) {
            int doc = segment.filter.mayContain(hash) ? segment.find(key) : NOT_FOUND;
            if (doc != NOT_FOUND) {
                return segment.leaf.docBase + doc;
            }
        }
        return NOT_FOUND;
    }

    private static final class Segment {
        private final LeafReaderContext leaf;
        private final KeyFilter filter;
        private final String field;
        private final Terms terms;
        private @Nullable TermsEnum keys;
        private @Nullable PostingsEnum postings;

        Segment(LeafReaderContext leaf, KeyFilter filter) throws IOException {
            this.leaf = leaf;
            this.filter = filter;
            this.field =
                    leaf.reader().getFieldInfos().fieldInfo(MetaFields.UID) == null ? MetaFields.ID : MetaFields.UID;
            this.terms = Terms.getTerms(leaf.reader(), field);
        }

        int find(Term key) throws IOException {
            if (!key.field().equals(field)) {
                return NOT_FOUND;
            }
            if (keys == null) {
                keys = terms.iterator();
            }
            if (!keys.seekExact(key.bytes())) {
                filter.missed(terms);
                return NOT_FOUND;
            }
            PostingsEnum docs = keys.postings(postings, PostingsEnum.NONE);
            postings = docs;
            Bits live = leaf.reader().getLiveDocs();
            // Nested objects carry the key too, and come before their root.
            int root = NOT_FOUND;
            for (int doc = docs.nextDoc(); doc != DocIdSetIterator.NO_MORE_DOCS; doc = docs.nextDoc()) {
                if (live == null || live.get(doc)) {
                    root = doc;
                }
            }
            return root;
        }
    }
}
