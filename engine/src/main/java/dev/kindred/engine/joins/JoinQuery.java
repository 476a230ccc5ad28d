package dev.kindred.engine.joins;

import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.search.Query;

/**
 * A join that can use {@link Candidates}. It is exact for the documents that are among all of them. Any other document
 * may be missed.
 */
abstract sealed class JoinQuery extends ReaderBoundQuery permits HasChildQuery, HasParentQuery {
    final JoinContext context;
    final Query inner;
    final List<Candidates> candidates;

    JoinQuery(JoinContext context, Query inner, List<Candidates> candidates) {
        this.context = context;
        this.inner = inner;
        this.candidates = candidates;
    }

    abstract JoinQuery withCandidates(List<Candidates> replacement);

    /** Whether a document that is no candidate may match when it should not, rather than only be missed. */
    abstract boolean matchesByDefault();

    final JoinQuery narrowedBy(Candidates more) {
        List<Candidates> all = new ArrayList<>(candidates);
        all.add(more);
        return withCandidates(all);
    }
}
