package dev.kindred.engine.aggregations.buckets;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.DocumentFilter;
import dev.kindred.engine.aggregations.execution.Level;
import dev.kindred.engine.aggregations.execution.Members;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.schema.aggregations.buckets.GlobalSpec;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.search.Query;

/** The {@code filter}, {@code filters} and {@code global} aggregations. */
public final class FilterBuckets implements ListedBucketsAggregator.Filler {
    private final Workspace workspace;
    private final List<Query> queries;
    private final int width;

    private FilterBuckets(Workspace workspace, List<Query> queries, int width) {
        this.workspace = workspace;
        this.queries = queries;
        this.width = width;
    }

    /** For {@code global}, which stands only at the top, where it is handed every document. */
    public static Aggregator unfiltered(GlobalSpec spec, Level level) {
        return new ListedBucketsAggregator(spec, level, 1, Buckets::members);
    }

    /** A bucket for each filter, and perhaps a last one for the documents that match none. */
    public static Aggregator aggregator(
            AggregationSpec spec, List<dev.kindred.proto.v1.Query> filters, boolean withOther, Level level) {
        List<Query> queries = filters.stream()
                .map(query -> level.workspace().compiler().filter(query, level.nestedPath()))
                .toList();
        int width = queries.size() + (withOther ? 1 : 0);
        return new ListedBucketsAggregator(spec, level, width, new FilterBuckets(level.workspace(), queries, width));
    }

    @Override
    public Members fill(Buckets owners) throws IOException {
        List<DocumentFilter> filters = new ArrayList<>();
        for (Query query : queries) {
            filters.add(new DocumentFilter(query, workspace));
        }
        return owners.members().split((segment, out) -> {
            DocumentFilter.Test[] tests = new DocumentFilter.Test[filters.size()];
            for (int i = 0; i < tests.length; i++) {
                tests[i] = filters.get(i).open(segment, owners.size());
            }
            return (doc, owner) -> sort(doc, owner * width, tests, out);
        });
    }

    private void sort(int doc, int firstBucket, DocumentFilter.Test[] tests, Members.Sink out) throws IOException {
        boolean matched = false;
        for (int i = 0; i < tests.length; i++) {
            workspace.step();
            if (tests[i].matches(doc)) {
                matched = true;
                out.accept(doc, firstBucket + i);
            }
        }
        if (!matched && width > tests.length) {
            out.accept(doc, firstBucket + tests.length);
        }
    }
}
