package dev.kindred.engine.shard;

import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.links.Links;
import dev.kindred.routing.catalog.IndexMetadata;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.lucene.search.IndexSearcher;

/** A shard as of one refresh. Close it once for each {@link Shard#acquire} and each {@link #retain}. Thread-safe. */
public final class ShardSearcher implements AutoCloseable {
    private final IndexSearcher searcher;
    private final Links links;
    private final Definition definition;
    private final ShardActivity activity;

    ShardSearcher(IndexSearcher searcher, Links links, Definition definition, ShardActivity activity) {
        this.activity = activity;
        this.searcher = searcher;
        this.links = links;
        this.definition = definition;
    }

    public IndexSearcher searcher() {
        return searcher;
    }

    public ShardActivity activity() {
        return activity;
    }

    public Links links() {
        return links;
    }

    public Fields fields() {
        return definition.fields();
    }

    public IndexMetadata metadata() {
        return definition.metadata();
    }

    /** Takes one more reference. The caller must hold one already. */
    public ShardSearcher retain() {
        searcher.getIndexReader().incRef();
        return this;
    }

    @Override
    public void close() {
        try {
            searcher.getIndexReader().decRef();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    boolean tryRetain() {
        return searcher.getIndexReader().tryIncRef();
    }
}
