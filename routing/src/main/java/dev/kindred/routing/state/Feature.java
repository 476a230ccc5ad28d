package dev.kindred.routing.state;

import dev.kindred.proto.v1.FieldType;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Everything in a log or on disk that the first release does not know, with the {@link FeatureLevels level} from which
 * a cluster may write it. A released line never changes.
 */
public enum Feature {
    /** Copies check each other: digests of what they applied, logged decisions to skip, and reported problems. */
    CHECKED_COPIES(2),
    /** A Raft group may carry many shards. */
    SHARED_GROUPS(2),
    /** Data folders and snapshots say which Lucene wrote them. */
    LUCENE_VERSIONS(2),
    /** The setting {@code index.join.move_on_routing}. */
    MOVE_ON_ROUTING(2),

    /** A node lists the segments of its copies for another, and clears their caches. */
    SEGMENT_CALLS(2),

    /** The setting {@code action.destructive_requires_query}. */
    DESTRUCTIVE_REQUIRES_QUERY(2),
    /** The settings and options that {@link DefinitionFeatures} finds. */
    DEFINITION_OPTIONS(2),
    DATE_NANOS(2, FieldType.FIELD_TYPE_DATE_NANOS),
    CONSTANT_KEYWORD(2, FieldType.FIELD_TYPE_CONSTANT_KEYWORD),
    MATCH_ONLY_TEXT(2, FieldType.FIELD_TYPE_MATCH_ONLY_TEXT),
    WILDCARD(2, FieldType.FIELD_TYPE_WILDCARD),
    SEARCH_AS_YOU_TYPE(2, FieldType.FIELD_TYPE_SEARCH_AS_YOU_TYPE),
    FLAT_OBJECT(2, FieldType.FIELD_TYPE_FLAT_OBJECT),
    UNSIGNED_LONG(2, FieldType.FIELD_TYPE_UNSIGNED_LONG),
    INTEGER_RANGE(2, FieldType.FIELD_TYPE_INTEGER_RANGE),
    LONG_RANGE(2, FieldType.FIELD_TYPE_LONG_RANGE),
    FLOAT_RANGE(2, FieldType.FIELD_TYPE_FLOAT_RANGE),
    DOUBLE_RANGE(2, FieldType.FIELD_TYPE_DOUBLE_RANGE),
    DATE_RANGE(2, FieldType.FIELD_TYPE_DATE_RANGE),
    IP_RANGE(2, FieldType.FIELD_TYPE_IP_RANGE),
    GEO_POINT(2, FieldType.FIELD_TYPE_GEO_POINT);

    private final int level;
    private final @Nullable FieldType fieldType;

    Feature(int level) {
        this(level, null);
    }

    /** A field type, which no mapping or template may use below the level. */
    Feature(int level, @Nullable FieldType fieldType) {
        this.level = level;
        this.fieldType = fieldType;
    }

    /** Empty for a type of the first release. */
    static Optional<Feature> of(FieldType type) {
        return Arrays.stream(values())
                .filter(feature -> feature.fieldType == type)
                .findAny();
    }

    /** Also the format to stamp on an entry or a file that uses the feature, so that older binaries refuse it. */
    public int level() {
        return level;
    }

    public boolean isEnabledAt(int clusterLevel) {
        return clusterLevel >= level;
    }

    /**
     * Refuses a request for the feature while some node would not know it.
     *
     * @param subject what the request asks for, such as {@code the field type [x]}
     */
    public void require(int clusterLevel, String subject) {
        FeatureLevels.require(level, clusterLevel, subject);
    }
}
