package dev.kindred.engine.shard;

import dev.kindred.engine.fields.MetaFields;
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

    /** Building a filter costs about as much as this many times fewer look-ups than the segment has documents. */
    private static final int DOCUMENTS_PER_MISS = 16;

    private final List<Segment> segments = new ArrayList<>();
    private final Map<IndexReader.CacheKey, Misses> missesBySegment = new HashMap<>();

    /** How often a segment was searched in vain and, once that has cost as much as building one, its filter. */
    private static final class Misses {
        int count;

        @Nullable
        KeyFilter filter;
    }

    /** @param previous the look-up of an earlier reader, whose filters are taken over */
    KeyLookup(DirectoryReader reader, @Nullable KeyLookup previous) {
        // A document is most often found among the recent ones, which come last.
        for (LeafReaderContext leaf : reader.leaves().reversed()) {
            IndexReader.CacheKey core = leaf.reader().getCoreCacheHelper().getKey();
            Misses known = previous == null ? null : previous.missesBySegment.get(core);
            Misses misses = known == null ? new Misses() : known;
            missesBySegment.put(core, misses);
            segments.add(new Segment(leaf, misses));
        }
    }

    /** The reader-wide number of the live root document with a key, or {@link #NOT_FOUND}. */
    int find(Term key) throws IOException {
        long hash = KeyFilter.hash(key.bytes());
        for (Segment segment : segments) {
            KeyFilter filter = segment.misses.filter;
            int doc = filter == null || filter.mayContain(hash) ? segment.find(key) : NOT_FOUND;
            if (doc != NOT_FOUND) {
                return segment.leaf.docBase + doc;
            }
        }
        return NOT_FOUND;
    }

    private static final class Segment {
        private final LeafReaderContext leaf;
        private final Misses misses;
        private final String field;
        private @Nullable TermsEnum keys;
        private @Nullable PostingsEnum postings;

        Segment(LeafReaderContext leaf, Misses misses) {
            this.leaf = leaf;
            this.misses = misses;
            this.field =
                    leaf.reader().getFieldInfos().fieldInfo(MetaFields.UID) == null ? MetaFields.ID : MetaFields.UID;
        }

        int find(Term key) throws IOException {
            if (!key.field().equals(field)) {
                return NOT_FOUND;
            }
            if (keys == null) {
                keys = terms().iterator();
            }
            if (!keys.seekExact(key.bytes())) {
                if (misses.filter == null && ++misses.count > leaf.reader().maxDoc() / DOCUMENTS_PER_MISS) {
                    misses.filter = new KeyFilter(terms());
                }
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

        private Terms terms() throws IOException {
            return Terms.getTerms(leaf.reader(), field);
        }
    }
}
