package dev.kindred.engine.aggregations;

import dev.kindred.engine.links.Link;
import dev.kindred.engine.links.LinkWalker;
import dev.kindred.proto.v1.Aggregation;
import java.io.IOException;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Query;

/**
 * The {@code children} and {@code parent} aggregations. They follow the links of the documents that each owner holds,
 * so they cost what they reach, wherever in the shard it lies.
 */
final class JoinBuckets {
    private JoinBuckets() {}

    static Aggregator aggregator(Aggregation request, Level level) {
        Workspace workspace = level.workspace();
        String child = request.hasChildren()
                ? request.getChildren().getType()
                : request.getParent().getType();
        String parent = workspace.context().fields().schema().relations().parentOf(child);
        Query joinFilter = workspace.compiler().joinFilter();
        return new ListedBucketsAggregator(request, level.pastJoin(), 1, owners -> {
            Pairs reached = new Pairs(workspace, workspace.maxDoc(), owners.count());
            if (parent != null) {
                LinkWalker walker = workspace.context().links().walker(new Link(parent, child));
                owners.visit(segment -> request.hasChildren()
                        ? new ChildrenSink(walker, segment.docBase, reached, workspace)
                        : parentSink(walker, segment.docBase, reached));
            }
            return joinFilter == null
                    ? reached.asMembers()
                    : new DocumentFilter(joinFilter, workspace).keep(reached.asMembers(), owners.size());
        });
    }

    private static Members.Sink parentSink(LinkWalker walker, int docBase, Pairs reached) {
        return (doc, owner) -> {
            int parent = walker.parentOf(docBase + doc);
            if (parent >= 0) {
                reached.add(parent, owner);
            }
        };
    }

    /** Looks up the children of a parent once, however many owners hold it. */
    private static final class ChildrenSink implements Members.Sink {
        private final LinkWalker walker;
        private final int docBase;
        private final Pairs reached;
        private final Workspace workspace;
        private int[] children = new int[0];
        private int childCount;
        private int parent = -1;

        ChildrenSink(LinkWalker walker, int docBase, Pairs reached, Workspace workspace) {
            this.walker = walker;
            this.docBase = docBase;
            this.reached = reached;
            this.workspace = workspace;
        }

        @Override
        public void accept(int doc, int owner) throws IOException {
            if (doc != parent) {
                parent = doc;
                load(walker.childrenOf(docBase + doc));
            }
            for (int i = 0; i < childCount; i++) {
                workspace.step();
                reached.add(children[i], owner);
            }
        }

        private void load(DocIdSetIterator found) throws IOException {
            childCount = 0;
            for (int child = found.nextDoc(); child != DocIdSetIterator.NO_MORE_DOCS; child = found.nextDoc()) {
                if (childCount == children.length) {
                    children = workspace.grow(children, childCount);
                }
                children[childCount++] = child;
            }
        }
    }
}
