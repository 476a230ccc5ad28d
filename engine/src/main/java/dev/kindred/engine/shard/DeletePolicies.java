package dev.kindred.engine.shard;

import dev.kindred.engine.links.Link;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.DeletePolicy;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.mapping.Relations;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.BitSetIterator;
import org.apache.lucene.util.SparseFixedBitSet;

/**
 * What deleting a parent does to its descendants. The whole family is checked before anything is deleted, and is held
 * as one bit a document, so its size does not matter.
 */
final class DeletePolicies {
    private static final int KEYS_PER_DELETE = 128;

    /** Other buffers may be what fills the node, and a flush for every few keys would not free them. */
    private static final long MIN_FLUSHED_BYTES = 128 << 10;

    private final LiveDocuments live;
    private final IndexWriter writer;
    private final Relations relations;

    /** The documents of the reader that a delete takes with it, by relation. */
    private final Map<String, SparseFixedBitSet> doomed = new HashMap<>();

    private DeletePolicies(LiveDocuments live, Relations relations) {
        this.live = live;
        this.writer = live.writer();
        this.relations = relations;
    }

    /** Whether any child follows a parent. It may reopen the reader. */
    static boolean hasChildren(LiveDocuments live, Relations relations, String relation, String id) throws IOException {
        if (relations.hasChildren(relation) && live.mayLackChildren(relation, id)) {
            live.reopen();
        }
        for (String child : relations.childrenOf(relation)) {
            DocIdSetIterator children = live.links().childrenOf(new Link(relation, child), id);
            if (nextLive(live, children) != DocIdSetIterator.NO_MORE_DOCS) {
                return true;
            }
        }
        return false;
    }

    /**
     * Deletes the descendants that cascade from a parent, or else changes nothing and fails with {@code HAS_CHILDREN}.
     * It may reopen the reader.
     *
     * @return how many descendants were deleted
     */
    static long apply(LiveDocuments live, Relations relations, String relation, String id, BooleanSupplier mustWriteOut)
            throws IOException {
        DeletePolicies policies = new DeletePolicies(live, relations);
        if (!policies.hasPolicy(relation)) {
            return 0;
        }
        if (!policies.collect(relation, id, true)) {
            live.reopen();
            policies.doomed.clear();
            policies.collect(relation, id, false);
        }
        long deleted = 0;
        for (SparseFixedBitSet docs : policies.doomed.values()) {
            policies.delete(docs, mustWriteOut);
            deleted += docs.cardinality();
        }
        return deleted;
    }

    private boolean hasPolicy(String parentRelation) {
        return relations.childrenOf(parentRelation).stream()
                .anyMatch(child -> relations.onDelete(child) != DeletePolicy.DELETE_POLICY_KEEP);
    }

    /** Walks the family a relation at a time. Returns false if the reader turns out too old for some part of it. */
    private boolean collect(String rootRelation, String rootId, boolean checkReader) throws IOException {
        if (checkReader && live.mayLackChildren(rootRelation, rootId)) {
            return false;
        }
        collectChildren(rootRelation, rootId, rootId);
        // Relations form a tree, so a relation's documents are all known once those of its parent have been walked.
        Deque<String> generations = new ArrayDeque<>(relations.childrenOf(rootRelation));
        while (!generations.isEmpty()) {
            String relation = generations.removeFirst();
            SparseFixedBitSet parents = doomed.get(relation);
            if (parents == null || !hasPolicy(relation)) {
                continue;
            }
            DocIdSetIterator docs = new BitSetIterator(parents, 0);
            while (docs.nextDoc() != DocIdSetIterator.NO_MORE_DOCS) {
                String id = live.documents().id(docs.docID());
                if (checkReader && live.mayLackChildren(relation, id)) {
                    return false;
                }
                collectChildren(relation, id, rootId);
            }
            generations.addAll(relations.childrenOf(relation));
        }
        return true;
    }

    private void collectChildren(String relation, String id, String rootId) throws IOException {
        for (String child : relations.childrenOf(relation)) {
            DeletePolicy policy = relations.onDelete(child);
            if (policy == DeletePolicy.DELETE_POLICY_KEEP) {
                continue;
            }
            DocIdSetIterator children = live.links().childrenOf(new Link(relation, child), id);
            for (int doc = nextLive(live, children);
                    doc != DocIdSetIterator.NO_MORE_DOCS;
                    doc = nextLive(live, children)) {
                if (policy == DeletePolicy.DELETE_POLICY_RESTRICT) {
                    throw new KindredException(
                            ErrorCode.HAS_CHILDREN,
                            "[" + rootId + "] cannot be deleted while " + (id.equals(rootId) ? "it" : "a descendant")
                                    + " has children of the relation [" + child + "], whose [on_delete] is [restrict]");
                }
                doomed.computeIfAbsent(
                                child,
                                added -> new SparseFixedBitSet(live.reader().maxDoc()))
                        .set(doc);
            }
        }
    }

    private void delete(SparseFixedBitSet victims, BooleanSupplier mustWriteOut) throws IOException {
        List<Term> terms = new ArrayList<>();
        DocIdSetIterator docs = new BitSetIterator(victims, 0);
        while (docs.nextDoc() != DocIdSetIterator.NO_MORE_DOCS) {
            terms.add(live.documents().key(docs.docID()));
            live.supersede(docs.docID());
            if (terms.size() == KEYS_PER_DELETE) {
                writer.deleteDocuments(terms.toArray(Term[]::new));
                terms.clear();
                // Unlike reopening, this keeps the numbers of the remaining victims.
                if (writer.ramBytesUsed() > MIN_FLUSHED_BYTES && mustWriteOut.getAsBoolean()) {
                    writer.flush();
                }
            }
        }
        if (!terms.isEmpty()) {
            writer.deleteDocuments(terms.toArray(Term[]::new));
        }
    }

    private static int nextLive(LiveDocuments live, DocIdSetIterator docs) throws IOException {
        int doc = docs.nextDoc();
        while (doc != DocIdSetIterator.NO_MORE_DOCS && live.isSuperseded(doc)) {
            doc = docs.nextDoc();
        }
        return doc;
    }
}
