package dev.kindred.engine.fields;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.io.IOException;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.ArrayUtil;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefArray;
import org.apache.lucene.util.BytesRefBuilder;
import org.apache.lucene.util.Counter;

/**
 * Each document's terms in one segment, worked out from the postings of a field that has no doc values. It takes two
 * passes over the postings and four bytes for each, which are charged to the search.
 */
final class UninvertedTerms {
    private static final int TERMS_PER_CHARGE = 1_024;

    private final BytesRefArray dictionary;

    /** The ordinals of a document stand from its start to the next document's. */
    private final int[] starts;

    private final int[] ordinals;

    UninvertedTerms(LeafReader segment, String field, SearchAccount account) throws IOException {
        String purpose = "the terms of the analyzed string [" + field + "]";
        Terms terms = Terms.getTerms(segment, field);
        long postingCount = terms.getSumDocFreq();
        if (postingCount > ArrayUtil.MAX_ARRAY_LENGTH) {
            throw new KindredException(ErrorCode.LIMIT_EXCEEDED, purpose + " are too many to sort or aggregate on");
        }
        account.reserve((postingCount + segment.maxDoc() + 2) * Integer.BYTES, purpose);
        Counter dictionaryBytes = Counter.newCounter();
        this.dictionary = new BytesRefArray(dictionaryBytes);
        this.ordinals = new int[(int) postingCount];
        this.starts = new int[segment.maxDoc() + 2];

        // Counts go two places ahead, so that filling in the ordinals leaves each start in its own place.
        TermsEnum each = terms.iterator();
        PostingsEnum docs = null;
        long charged = 0;
        for (BytesRef term = each.next(); term != null; term = each.next()) {
            if (dictionary.append(term) % TERMS_PER_CHARGE == 0) {
                account.checkCancelled();
                account.reserve(dictionaryBytes.get() - charged, purpose);
                charged = dictionaryBytes.get();
            }
            docs = each.postings(docs, PostingsEnum.NONE);
            while (docs.nextDoc() != DocIdSetIterator.NO_MORE_DOCS) {
                starts[docs.docID() + 2]++;
            }
        }
        for (int i = 1; i < starts.length; i++) {
            starts[i] += starts[i - 1];
        }
        each = terms.iterator();
        for (int ordinal = 0; each.next() != null; ordinal++) {
            docs = each.postings(docs, PostingsEnum.NONE);
            while (docs.nextDoc() != DocIdSetIterator.NO_MORE_DOCS) {
                ordinals[starts[docs.docID() + 1]++] = ordinal;
            }
        }
    }

    SortedSetDocValues open() {
        return new Cursor();
    }

    private final class Cursor extends SortedSetDocValues {
        private final BytesRefBuilder term = new BytesRefBuilder();
        private int doc = -1;
        private int next;

        @Override
        public boolean advanceExact(int target) {
            doc = target;
            next = starts[doc];
            return docValueCount() > 0;
        }

        @Override
        public int advance(int target) {
            for (int candidate = target; candidate < cost(); candidate++) {
                if (advanceExact(candidate)) {
                    return doc;
                }
            }
            doc = NO_MORE_DOCS;
            return doc;
        }

        @Override
        public int nextDoc() {
            return advance(doc + 1);
        }

        @Override
        public int docID() {
            return doc;
        }

        @Override
        public long cost() {
            return starts.length - 2L;
        }

        @Override
        public int docValueCount() {
            return starts[doc + 1] - starts[doc];
        }

        @Override
        public long nextOrd() {
            return ordinals[next++];
        }

        @Override
        public BytesRef lookupOrd(long ordinal) {
            return dictionary.get(term, (int) ordinal);
        }

        @Override
        public long getValueCount() {
            return dictionary.size();
        }
    }
}
