package dev.kindred.engine.aggregations.grouping;

import dev.kindred.engine.aggregations.execution.DocumentSet;
import dev.kindred.engine.aggregations.execution.PairSet;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.ValuesSource;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * The matches that hold one of the first few terms of a field from some term on, found by the postings. A page of a
 * {@code composite} needs no other documents if it ends within those terms.
 *
 * @param last the greatest of the terms; null if they go on to the end
 */
record LeadingTerms(PairSet documents, @Nullable BytesRef last) {
    /**
     * Null if more than {@code maxPostings} would have to be read.
     *
     * @param termCount how many terms to take of the segment that has most. Others may add some between them
     */
    static @Nullable LeadingTerms of(
            ValuesSource field,
            DocumentSet matches,
            BytesRef first,
            long termCount,
            long maxPostings,
            Workspace workspace)
            throws IOException {
        BytesRef last = termAfter(field, first, termCount, workspace);
        PairSet documents = new PairSet(workspace, workspace.maxDoc(), 1);
        long postingsLeft = maxPostings;
        for (LeafReaderContext segment : workspace.segments()) {
            Terms terms = field.postings(segment);
            TermsEnum each = terms == null ? TermsEnum.EMPTY : terms.iterator();
            PostingsEnum docs = null;
            for (BytesRef term = seek(each, first);
                    term != null && (last == null || term.compareTo(last) <= 0);
                    term = each.next()) {
                postingsLeft -= each.docFreq();
                if (postingsLeft < 0) {
                    documents.discard();
                    return null;
                }
                docs = each.postings(docs, PostingsEnum.NONE);
                for (int doc = docs.nextDoc(); doc != DocIdSetIterator.NO_MORE_DOCS; doc = docs.nextDoc()) {
                    workspace.step();
                    if (matches.contains(segment, doc)) {
                        documents.add(segment.docBase + doc, 0);
                    }
                }
            }
        }
        return new LeadingTerms(documents, last);
    }

    private static @Nullable BytesRef termAfter(ValuesSource field, BytesRef first, long steps, Workspace workspace)
            throws IOException {
        Terms largest = null;
        for (LeafReaderContext segment : workspace.segments()) {
            Terms terms = field.postings(segment);
            if (terms != null && (largest == null || terms.size() > largest.size())) {
                largest = terms;
            }
        }
        TermsEnum each = largest == null ? TermsEnum.EMPTY : largest.iterator();
        BytesRef term = seek(each, first);
        for (long step = 0; step < steps && term != null; step++) {
            workspace.step();
            term = each.next();
        }
        return term == null ? null : BytesRef.deepCopyOf(term);
    }

    private static @Nullable BytesRef seek(TermsEnum terms, BytesRef first) throws IOException {
        return terms.seekCeil(first) == TermsEnum.SeekStatus.END ? null : terms.term();
    }
}
