package dev.kindred.engine.aggregations.buckets;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Level;
import dev.kindred.engine.aggregations.execution.PairSet;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.schema.aggregations.buckets.NestedSpec;
import dev.kindred.schema.aggregations.buckets.ReverseNestedSpec;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.values.Values;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.util.BitSet;

/**
 * The {@code nested} and {@code reverse_nested} aggregations. An object is stored just before the document or object
 * that holds it, so each is a scan between two neighbours of the outer level.
 */
public final class NestedBuckets {
    private NestedBuckets() {}

    public static Aggregator descending(NestedSpec spec, Level level) {
        Workspace workspace = level.workspace();
        String path = spec.path();
        if (!isNested(path, workspace) && workspace.context().fields().schema().object(path) != null) {
            throw KindredException.illegalArgument("the object " + Values.quote(path) + " is not mapped as [nested]");
        }
        if (!isNested(path, workspace)) {
            return empty(spec, level.atPath(path));
        }
        if (!encloses(level.nestedPath(), path)) {
            throw KindredException.illegalArgument("the nested aggregation " + Values.quote(spec.name())
                    + " is among the objects of " + Values.quote(level.nestedPath()) + ", which do not hold "
                    + Values.quote(path) + "; step out with [reverse_nested] first");
        }
        return new ListedBucketsAggregator(spec, level.atPath(path), 1, owners -> {
            PairSet reached = new PairSet(workspace, workspace.maxDoc(), owners.count());
            owners.visit(segment -> {
                BitSet outer = documentsAt(level.nestedPath(), workspace).getBitSet(segment);
                BitSet inner = documentsAt(path, workspace).getBitSet(segment);
                return (doc, owner) -> {
                    if (inner == null || doc == 0) {
                        return;
                    }
                    for (int object = outer.prevSetBit(doc - 1) + 1; object < doc; object++) {
                        if (inner.get(object)) {
                            reached.add(segment.docBase + object, owner);
                        }
                    }
                };
            });
            return reached.asMembers();
        });
    }

    public static Aggregator ascending(ReverseNestedSpec spec, Level level) {
        Workspace workspace = level.workspace();
        String path = spec.path();
        if (!path.isEmpty() && !isNested(path, workspace)) {
            return empty(spec, level.atPath(path));
        }
        if (!path.equals(level.nestedPath()) && !encloses(path, level.nestedPath())) {
            throw KindredException.illegalArgument("the reverse_nested aggregation " + Values.quote(spec.name())
                    + " cannot step out to " + Values.quote(path) + ", which does not hold its documents");
        }
        return new ListedBucketsAggregator(spec, level.atPath(path), 1, owners -> {
            PairSet reached = new PairSet(workspace, workspace.maxDoc(), owners.count());
            owners.visit(segment -> {
                BitSet outer = documentsAt(path, workspace).getBitSet(segment);
                return (doc, owner) -> reached.add(segment.docBase + outer.nextSetBit(doc), owner);
            });
            return reached.asMembers();
        });
    }

    private static Aggregator empty(AggregationSpec spec, Level level) {
        return new ListedBucketsAggregator(spec, level, 1, owners -> visitor -> {});
    }

    private static boolean isNested(String path, Workspace workspace) {
        return workspace.context().fields().schema().nestedPaths().contains(path);
    }

    private static boolean encloses(String outer, String inner) {
        return outer.isEmpty() || inner.startsWith(outer + ".");
    }

    private static BitSetProducer documentsAt(String path, Workspace workspace) {
        return workspace.compiler().nested().bitsOf(path);
    }
}
