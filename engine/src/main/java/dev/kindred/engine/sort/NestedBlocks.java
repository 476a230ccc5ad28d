package dev.kindred.engine.sort;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.IntArrayList;
import dev.kindred.engine.query.NestedDocuments;
import dev.kindred.engine.query.QueryCompiler;
import dev.kindred.schema.mapping.IndexSchema;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.ReaderUtil;
import org.apache.lucene.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Steps between a document and its nested objects, by reader-wide number. Lucene holds them as one block, in which
 * every object comes before the one that encloses it, and in the order of the source. Not thread-safe.
 */
public final class NestedBlocks {
    private static final String ROOT = "";

    private final IndexSchema schema;
    private final NestedDocuments nested;
    private final List<LeafReaderContext> leaves;

    /** One step on the way from a document down to a nested object. */
    public record Step(String path, int offset) {}

    /** @param steps outermost first; empty if the document is not nested */
    public record Place(int rootDoc, List<Step> steps) {
        public String path() {
            return steps.isEmpty() ? ROOT : steps.getLast().path();
        }
    }

    public NestedBlocks(QueryCompiler compiler) {
        this.schema = compiler.context().fields().schema();
        this.nested = compiler.nested();
        this.leaves = compiler.context().searcher().getLeafContexts();
    }

    /** The objects of a path that lie in a document or in a nested object, at any depth, in order. */
    public int[] objectsIn(int doc, String path) throws IOException {
        LeafReaderContext leaf = leafOf(doc);
        int local = doc - leaf.docBase;
        String level = path;
        do {
            level = schema.nestedPathOf(level);
        } while (!level.equals(ROOT) && !holds(level, leaf, local));
        BitSet objects = documentsOf(path, leaf);
        if (objects == null || !holds(level, leaf, local)) {
            return new int[0];
        }
        IntArrayList found = new IntArrayList();
        int first = previous(level, leaf, local) + 1;
        for (int object = objects.nextSetBit(first); object < local; object = objects.nextSetBit(object + 1)) {
            found.add(leaf.docBase + object);
        }
        return found.toArray();
    }

    public Place placeOf(int doc) throws IOException {
        LeafReaderContext leaf = leafOf(doc);
        int local = doc - leaf.docBase;
        List<Step> steps = new ArrayList<>();
        for (String path = pathOf(leaf, local); !path.equals(ROOT); path = schema.nestedPathOf(path)) {
            String enclosing = schema.nestedPathOf(path);
            int start = previous(enclosing, leaf, local);
            int offset = 0;
            for (int sibling = previous(path, leaf, local); sibling > start; sibling = previous(path, leaf, sibling)) {
                offset++;
            }
            steps.addFirst(new Step(path, offset));
            local = requireNonNull(documentsOf(enclosing, leaf)).nextSetBit(local);
        }
        return new Place(leaf.docBase + local, steps);
    }

    private String pathOf(LeafReaderContext leaf, int local) throws IOException {
        if (!schema.nestedPaths().isEmpty() && !holds(ROOT, leaf, local)) {
            for (String path : schema.nestedPaths()) {
                if (holds(path, leaf, local)) {
                    return path;
                }
            }
        }
        return ROOT;
    }

    private boolean holds(String path, LeafReaderContext leaf, int local) throws IOException {
        BitSet documents = documentsOf(path, leaf);
        return documents != null && documents.get(local);
    }

    /** The nearest earlier document of a path, or -1. */
    private int previous(String path, LeafReaderContext leaf, int local) throws IOException {
        return local == 0 ? -1 : requireNonNull(documentsOf(path, leaf)).prevSetBit(local - 1);
    }

    private @Nullable BitSet documentsOf(String path, LeafReaderContext leaf) throws IOException {
        return nested.bitsOf(path).getBitSet(leaf);
    }

    private LeafReaderContext leafOf(int doc) {
        return leaves.get(ReaderUtil.subIndex(doc, leaves));
    }
}
