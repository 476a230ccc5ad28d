package dev.kindred.engine.query;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.kindred.engine.fields.MetaFields;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.MappedField;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.QueryBitSetProducer;

/**
 * Tells whole documents from the nested objects that are indexed with them. Each object is a Lucene document that comes
 * before the object or document that holds it.
 */
public final class NestedDocuments {
    private static final int MAX_CACHED_PATHS = 4_096;

    /** By path. Each keeps a bit set for a segment of any shard, until that segment is closed and collected. */
    private static final Cache<String, BitSetProducer> LEVELS =
            CacheBuilder.newBuilder().maximumSize(MAX_CACHED_PATHS).build();

    private final IndexSchema schema;

    NestedDocuments(IndexSchema schema) {
        this.schema = schema;
    }

    /** Matches the objects at a nested path or, if the path is empty, whole documents. */
    Query objectsOf(String path) {
        return path.isEmpty() ? MetaFields.rootDocuments() : MetaFields.nestedDocuments(path);
    }

    /** What {@link #objectsOf} matches, deleted documents included. A segment that has none gives null. */
    public BitSetProducer bitsOf(String path) {
        return LEVELS.asMap().computeIfAbsent(path, key -> new QueryBitSetProducer(objectsOf(key)));
    }

    /** The same query, unable to match a nested object. It costs nothing in an index that has none. */
    public Query onlyRoots(Query query) {
        return schema.nestedPaths().isEmpty() ? query : CompoundQueries.filtered(query, objectsOf(""));
    }

    /** Whether a query plainly has no need of {@link #onlyRoots}, which would slow it and hide a lone join. */
    boolean cannotMatchObjects(dev.kindred.proto.v1.Query query) {
        return switch (query.getKindCase()) {
            case HAS_CHILD, HAS_PARENT, PARENT_ID, TOP_CHILDREN, NESTED -> true;
            case TERM -> isRootField(query.getTerm().getField());
            case RANGE -> isRootField(query.getRange().getField());
            case MATCH ->
                isRootField(query.getMatch().getField())
                        && !query.getMatch().getOptions().getZeroTermsMatchAll();
            case BOOL ->
                query.getBool().getMustList().stream().anyMatch(this::cannotMatchObjects)
                        || query.getBool().getFilterList().stream().anyMatch(this::cannotMatchObjects);
            default -> false;
        };
    }

    private boolean isRootField(String name) {
        MappedField field = schema.field(name);
        return field != null && field.nestedPath().isEmpty();
    }
}
