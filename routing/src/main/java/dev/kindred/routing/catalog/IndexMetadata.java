package dev.kindred.routing.catalog;

import dev.kindred.proto.internal.IndexRecord;
import dev.kindred.proto.v1.Alias;
import dev.kindred.proto.v1.IndexDefinition;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.WeightedField;
import dev.kindred.schema.mapping.IndexSchema;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** One version of one index: its definition, checked and ready to use. Immutable. */
public final class IndexMetadata {
    /** Definitions often set their limit far above their needs, so a higher one is accepted and counts as this. */
    private static final int MAX_FIELDS = 20_000;

    private final IndexRecord record;
    private final IndexSchema schema;
    private final ShardHash hash;

    private IndexMetadata(IndexRecord record, IndexSchema schema) {
        this.record = record;
        this.schema = schema;
        this.hash = ShardHash.of(record.getDefinition().getSettings());
    }

    public static IndexMetadata of(IndexRecord record) {
        IndexDefinition definition = record.getDefinition();
        IndexSettings settings = definition.getSettings();
        return new IndexMetadata(
                record, IndexSchema.of(definition.getMapping(), settings.getAnalysis(), totalFieldsLimit(settings)));
    }

    /** The first version of an index that is in no catalog, whose UUID is its name. */
    public static IndexMetadata standalone(String name, IndexSettings settings, Mapping mapping) {
        return of(IndexRecord.newBuilder()
                .setName(name)
                .setUuid(name)
                .setVersion(1)
                .setDefinition(
                        IndexDefinition.newBuilder().setSettings(settings).setMapping(mapping))
                .build());
    }

    /** The next version, or this one if the edit changes nothing. */
    public IndexMetadata edit(Consumer<IndexDefinition.Builder> edit) {
        IndexDefinition.Builder builder = definition().toBuilder();
        edit.accept(builder);
        IndexDefinition edited = builder.build();
        if (edited.equals(definition())) {
            return this;
        }
        IndexRecord next = record.toBuilder()
                .setVersion(version() + 1)
                .setDefinition(edited)
                .build();
        boolean sameSchema = edited.getMapping().equals(mapping())
                && edited.getSettings().getAnalysis().equals(settings().getAnalysis())
                && totalFieldsLimit(edited.getSettings()) == totalFieldsLimit();
        return sameSchema ? new IndexMetadata(next, schema) : of(next);
    }

    /** The next version, or this one if it is already so. */
    IndexMetadata withClosed(boolean closed) {
        return closed == isClosed()
                ? this
                : new IndexMetadata(
                        record.toBuilder()
                                .setVersion(version() + 1)
                                .setClosed(closed)
                                .build(),
                        schema);
    }

    public boolean isClosed() {
        return record.getClosed();
    }

    public IndexRecord toRecord() {
        return record;
    }

    public String name() {
        return record.getName();
    }

    public String uuid() {
        return record.getUuid();
    }

    /** Grows with every change to the mapping, the settings or the aliases. */
    public long version() {
        return record.getVersion();
    }

    public IndexDefinition definition() {
        return record.getDefinition();
    }

    public IndexSettings settings() {
        return definition().getSettings();
    }

    public Mapping mapping() {
        return definition().getMapping();
    }

    public IndexSchema schema() {
        return schema;
    }

    public List<Alias> aliases() {
        return definition().getAliasesList();
    }

    public int shardCount() {
        return hash.shardCount();
    }

    /** The shard of a routing; a document with no routing is routed by its id. */
    public int shardOf(String routing) {
        return hash.shardOf(routing);
    }

    public ShardId shardId(int shard) {
        return new ShardId(uuid(), shard);
    }

    public List<ShardId> shardIds() {
        return IntStream.range(0, shardCount()).mapToObj(this::shardId).toList();
    }

    /** Empty when the allocator is to choose. */
    public OptionalInt replicas() {
        return settings().hasNumberOfReplicas()
                ? OptionalInt.of(settings().getNumberOfReplicas())
                : OptionalInt.empty();
    }

    /** Empty when periodic refresh is off. */
    public Optional<Duration> refreshInterval() {
        return unlessOff(settings().hasRefreshIntervalMillis() ? settings().getRefreshIntervalMillis() : 1_000);
    }

    /** Empty when the slow-query log is off. */
    public Optional<Duration> slowQueryThreshold() {
        return unlessOff(settings().hasSlowQueryMillis() ? settings().getSlowQueryMillis() : 5_000);
    }

    public int maxResultWindow() {
        return settings().hasMaxResultWindow() ? settings().getMaxResultWindow() : 10_000;
    }

    public int maxInnerResultWindow() {
        return settings().hasMaxInnerResultWindow() ? settings().getMaxInnerResultWindow() : 100;
    }

    public int totalFieldsLimit() {
        return totalFieldsLimit(settings());
    }

    private static int totalFieldsLimit(IndexSettings settings) {
        return settings.hasTotalFieldsLimit() ? Math.min(settings.getTotalFieldsLimit(), MAX_FIELDS) : 1_000;
    }

    /** What a text query searches if it names no field. Empty means all. */
    public List<WeightedField> defaultFields() {
        return SettingRules.defaultFields(settings());
    }

    public boolean compressesForSize() {
        return SettingRules.COMPACT_CODECS.contains(settings().getCodec());
    }

    public boolean allowsMisrouted() {
        return settings().getAllowMisrouted();
    }

    public boolean movesOnRouting() {
        return settings().getMoveOnRouting();
    }

    private static Optional<Duration> unlessOff(long millis) {
        return millis < 0 ? Optional.empty() : Optional.of(Duration.ofMillis(millis));
    }

    @Override
    public String toString() {
        return name() + "/" + uuid() + "@" + version();
    }
}
