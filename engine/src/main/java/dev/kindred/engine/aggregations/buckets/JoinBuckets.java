package dev.kindred.engine.aggregations.buckets;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.DocumentFilter;
import dev.kindred.engine.aggregations.execution.Level;
import dev.kindred.engine.aggregations.execution.PairSet;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.links.Link;
import dev.kindred.engine.links.LinkWalker;
import dev.kindred.engine.links.Links;
import dev.kindred.schema.aggregations.buckets.JoinSpec;
import java.io.IOException;
import org.apache.lucene.search.Query;

/**
 * The {@code children} and {@code parent} aggregations. They follow the links of the documents that each owner holds,
 * so their cost follows the number of documents reached. Links are followed for a batch of documents at once,
 * which lets the processor overlap their cache misses.
 */
public final class JoinBuckets {
    private static final int BATCH_SIZE = 512;

    private final Workspace workspace;
    private final LinkWalker walker;
    private final boolean toChildren;
    private final PairSet reached;

    private final int[] docs = new int[BATCH_SIZE];
    private final int[] owners = new int[BATCH_SIZE];
    private int size;

    private JoinBuckets(Workspace workspace, Link link, boolean toChildren, PairSet reached) {
        this.workspace = workspace;
        this.walker = workspace.context().links().walker(link);
        this.toChildren = toChildren;
        this.reached = reached;
    }

    public static Aggregator aggregator(JoinSpec spec, Level level) {
        Workspace workspace = level.workspace();
        String child = spec.childRelation();
        String parent = workspace.context().fields().schema().relations().parentOf(child);
        Query joinFilter = workspace.compiler().joinFilter();
        return new ListedBucketsAggregator(spec, level.pastJoin(), 1, owners -> {
            PairSet reached = new PairSet(workspace, workspace.maxDoc(), owners.count());
            if (parent != null) {
                new JoinBuckets(workspace, new Link(parent, child), spec.isDownward(), reached).follow(owners);
            }
            return joinFilter == null
                    ? reached.asMembers()
                    : new DocumentFilter(joinFilter, workspace).keep(reached.asMembers(), owners.size());
        });
    }

    private void follow(Buckets buckets) throws IOException {
        buckets.visit(segment -> (doc, owner) -> {
            docs[size] = segment.docBase + doc;
            owners[size] = owner;
            if (++size == BATCH_SIZE) {
                followBatch();
            }
        });
        followBatch();
    }

    private void followBatch() throws IOException {
        if (toChildren) {
            walker.forEachChild(docs, size, (position, child) -> {
                workspace.step();
                reached.add(child, owners[position]);
            });
        } else {
            walker.replaceByParents(docs, size);
            for (int position = 0; position < size; position++) {
                if (docs[position] != Links.NONE) {
                    reached.add(docs[position], owners[position]);
                }
            }
        }
        size = 0;
    }
}
