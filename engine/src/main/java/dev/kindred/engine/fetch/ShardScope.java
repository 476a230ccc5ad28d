package dev.kindred.engine.fetch;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.fields.SegmentDocuments;
import dev.kindred.engine.links.Links;
import dev.kindred.engine.query.CompiledQuery;
import dev.kindred.engine.query.QueryCompiler;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.IndexMetadata;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.ReaderUtil;
import org.apache.lucene.search.IndexSearcher;
import org.jspecify.annotations.Nullable;

/** What one call of one search works with on one shard. It bounds all the hits that the call returns. Not thread-safe. */
public final class ShardScope {
    /** What a hit takes on the heap beyond its serialized size. */
    private static final int HIT_OVERHEAD_BYTES = 400;

    private final QueryCompiler compiler;
    private final CompiledQuery mainQuery;
    private final HitOrigin origin;
    private final long maxHitBytes;
    private final @Nullable SegmentDocuments[] segments;
    private long hitBytes;

    /** @param maxHitBytes the most that all hits together may weigh once serialized */
    public ShardScope(QueryCompiler compiler, CompiledQuery mainQuery, HitOrigin origin, long maxHitBytes) {
        this.compiler = compiler;
        this.mainQuery = mainQuery;
        this.origin = origin;
        this.maxHitBytes = maxHitBytes;
        this.segments = new SegmentDocuments[leaves().size()];
    }

    public QueryCompiler compiler() {
        return compiler;
    }

    /** The query of the search, which hits are highlighted and explained by. */
    public CompiledQuery mainQuery() {
        return mainQuery;
    }

    public IndexSearcher searcher() {
        return compiler.context().searcher();
    }

    public Links links() {
        return compiler.context().links();
    }

    public Fields fields() {
        return compiler.context().fields();
    }

    public SearchAccount account() {
        return compiler.context().account();
    }

    public IndexMetadata index() {
        return origin.index();
    }

    public HitOrigin origin() {
        return origin;
    }

    List<LeafReaderContext> leaves() {
        return searcher().getLeafContexts();
    }

    LeafReaderContext leafOf(int doc) {
        return leaves().get(ReaderUtil.subIndex(doc, leaves()));
    }

    SegmentDocuments documentsOf(LeafReaderContext leaf) {
        SegmentDocuments documents = segments[leaf.ord];
        if (documents == null) {
            documents = new SegmentDocuments(leaf.reader());
            segments[leaf.ord] = documents;
        }
        return documents;
    }

    /** Counts one part of the answer, such as a hit that has just been loaded, before the next one is made. */
    void admit(long bytes) {
        hitBytes += bytes;
        if (hitBytes > maxHitBytes) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the hits weigh more than the " + (maxHitBytes >> 20)
                            + " MB that this answer has room for; ask for fewer, or for less of [_source]");
        }
        account().reserve(bytes + HIT_OVERHEAD_BYTES, "the hits");
    }
}
