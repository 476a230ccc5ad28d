package dev.kindred.engine.joins.plan;

import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.search.Query;

/**
 * A join that can be narrowed by {@link Candidates}. Its answer is exact for a document that is in every set of
 * candidates, and may be wrong for any other, which the rest of the search rejects anyway.
 */
public abstract class JoinQuery extends ReaderBoundQuery {
    private final JoinContext context;
    private final Query inner;
    private final List<Candidates> candidates;

    protected JoinQuery(JoinContext context, Query inner, List<Candidates> candidates) {
        this.context = context;
        this.inner = inner;
        this.candidates = candidates;
    }

    public final JoinContext context() {
        return context;
    }

    public final Query inner() {
        return inner;
    }

    public final List<Candidates> candidates() {
        return candidates;
    }

    protected abstract JoinQuery withCandidates(List<Candidates> replacement);

    /** Whether a document that is no candidate may match when it should not, rather than only be missed. */
    protected abstract boolean matchesByDefault();

    final JoinQuery narrowedBy(Candidates more) {
        List<Candidates> all = new ArrayList<>(candidates);
        all.add(more);
        return withCandidates(all);
    }
}
