package dev.kindred.routing.catalog;

import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CatalogChange;
import dev.kindred.proto.internal.CatalogRecord;
import dev.kindred.proto.internal.KeyRecord;
import dev.kindred.proto.v1.Alias;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndexTemplate;
import dev.kindred.proto.v1.SimulateTemplateRequest;
import dev.kindred.proto.v1.SimulateTemplateResponse;
import dev.kindred.proto.v1.SnapshotRepository;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/** The indices, aliases, templates, keys and snapshot repositories of a cluster. Immutable. */
public final class Catalog {
    public static final Catalog EMPTY = new Catalog(List.of(), CatalogRecord.getDefaultInstance());

    private final ImmutableSortedMap<String, IndexMetadata> byName;
    private final ImmutableMap<String, IndexMetadata> byUuid;
    private final ImmutableListMultimap<String, AliasedIndex> aliases;
    private final ImmutableMap<ByteString, KeyRecord> keysByHash;

    /** Everything but the indices. */
    private final CatalogRecord rest;

    /** One index of an alias. */
    record AliasedIndex(IndexMetadata index, Alias alias) {
        DocumentTarget toDocumentTarget() {
            return new DocumentTarget(index, alias.hasIndexRouting() ? alias.getIndexRouting() : null);
        }
    }

    private Catalog(Collection<IndexMetadata> indices, CatalogRecord rest) {
        this.byName = ImmutableSortedMap.copyOf(Maps.uniqueIndex(indices, IndexMetadata::name));
        this.byUuid = Maps.uniqueIndex(indices, IndexMetadata::uuid);
        this.aliases = byName.values().stream()
                .flatMap(index -> index.aliases().stream().map(alias -> new AliasedIndex(index, alias)))
                .collect(ImmutableListMultimap.toImmutableListMultimap(
                        member -> member.alias().getName(), member -> member));
        this.keysByHash = Maps.uniqueIndex(rest.getKeysList(), KeyRecord::getHash);
        this.rest = rest;
    }

    /** Reads a record, reusing the indices of an earlier catalog that have not changed. */
    public static Catalog of(CatalogRecord record, Catalog previous) {
        return new Catalog(
                record.getIndicesList().stream()
                        .map(index -> previous.findByUuid(index.getUuid())
                                .filter(known -> known.version() == index.getVersion())
                                .orElseGet(() -> IndexMetadata.of(index)))
                        .toList(),
                record.toBuilder().clearIndices().build());
    }

    public CatalogRecord toRecord() {
        return rest.toBuilder()
                .addAllIndices(indices().stream().map(IndexMetadata::toRecord).toList())
                .build();
    }

    /**
     * The catalog after a change. Indices that it leaves alone are the same objects.
     *
     * @throws KindredException if the change is refused
     */
    public Catalog apply(CatalogChange change) {
        Catalog next = decide(change);
        IndexBlocks.checkChange(this, next);
        return next;
    }

    private Catalog decide(CatalogChange change) {
        return switch (change.getChangeCase()) {
            case CREATE_INDEX -> IndexChanges.create(this, change.getCreateIndex());
            case DELETE_INDICES ->
                IndexChanges.delete(this, change.getDeleteIndices().getIndices());
            case PUT_MAPPING -> IndexChanges.putMapping(this, change.getPutMapping());
            case ADD_DYNAMIC_FIELDS -> IndexChanges.addDynamicFields(this, change.getAddDynamicFields());
            case UPDATE_SETTINGS -> IndexChanges.updateSettings(this, change.getUpdateSettings());
            case UPDATE_ALIASES -> AliasChanges.update(this, change.getUpdateAliases());
            case PUT_TEMPLATE -> Templates.put(this, change.getPutTemplate());
            case DELETE_TEMPLATE -> Templates.delete(this, change.getDeleteTemplate());
            case ADD_KEY -> KeyChanges.add(this, change.getAddKey());
            case REVOKE_KEY -> KeyChanges.revoke(this, change.getRevokeKey().getName());
            case PUT_REPOSITORY -> SnapshotChanges.putRepository(this, change.getPutRepository());
            case DELETE_REPOSITORY ->
                SnapshotChanges.deleteRepository(
                        this, change.getDeleteRepository().getName());
            case RESTORE -> SnapshotChanges.restore(this, change.getRestore());
            case CLOSE_INDICES ->
                IndexChanges.setClosed(this, change.getCloseIndices().getIndices(), true);
            case OPEN_INDICES ->
                IndexChanges.setClosed(this, change.getOpenIndices().getIndices(), false);
            case ROLLOVER -> Rollovers.apply(this, change.getRollover());
            case CHANGE_NOT_SET -> throw KindredException.unsupported("this kind of change to the catalog");
        };
    }

    /** In order of name. */
    public Collection<IndexMetadata> indices() {
        return byName.values();
    }

    /** The index of exactly this name; aliases do not count. */
    public Optional<IndexMetadata> findIndex(String name) {
        return Optional.ofNullable(byName.get(name));
    }

    public Optional<IndexMetadata> findByUuid(String uuid) {
        return Optional.ofNullable(byUuid.get(uuid));
    }

    /** Fails with {@code INDEX_NOT_FOUND} if the index has been deleted. */
    public IndexMetadata byUuid(String uuid) {
        return findByUuid(uuid)
                .orElseThrow(() -> new KindredException(
                        ErrorCode.INDEX_NOT_FOUND, "the index with UUID [" + uuid + "] has been deleted"));
    }

    public Set<String> aliasNames() {
        return aliases.keySet();
    }

    public List<IndexTemplate> templates() {
        return rest.getTemplatesList();
    }

    public SimulateTemplateResponse simulate(SimulateTemplateRequest request) {
        return Templates.simulate(request.hasAddition() ? Templates.put(this, request.getAddition()) : this, request);
    }

    /** In order of name. */
    public List<SnapshotRepository> repositories() {
        return rest.getRepositoriesList();
    }

    public SnapshotRepository repository(String name) {
        return repositories().stream()
                .filter(repository -> repository.getName().equals(name))
                .findFirst()
                .orElseThrow(() -> SnapshotChanges.notFound(name));
    }

    public List<KeyRecord> keys() {
        return rest.getKeysList();
    }

    public Optional<KeyRecord> findKey(ByteString hash) {
        return Optional.ofNullable(keysByHash.get(hash));
    }

    /** The indices that names, aliases and patterns select, in order of name. */
    public List<IndexTarget> resolve(IndexSelector selector) {
        return resolve(selector, IndexUse.OVERSEE);
    }

    /** Those of them that suit a use. Refuses one that is named and cannot be used so. */
    public List<IndexTarget> resolve(IndexSelector selector, IndexUse use) {
        return NameResolution.resolve(this, selector, use, true);
    }

    public List<IndexTarget> resolve(String name) {
        return resolve(IndexSelector.newBuilder().addNames(name).build());
    }

    /** The names of indices and aliases that a selector's patterns and exclusions come to. */
    public Set<String> expand(IndexSelector selector) {
        return NameResolution.expand(this, selector, IndexUse.OVERSEE, true);
    }

    /** The index to get a document from: an alias must have exactly one. */
    public DocumentTarget readTarget(String name) {
        List<AliasedIndex> members = membersOf(name);
        if (members.size() > 1) {
            throw KindredException.illegalArgument(
                    "the alias [" + name + "] has more than one index, so it cannot address a single document");
        }
        DocumentTarget target = members.isEmpty()
                ? new DocumentTarget(findIndex(name).orElseThrow(() -> notFound(name)), null)
                : members.getFirst().toDocumentTarget();
        IndexBlocks.checkRead(target.index());
        return target;
    }

    /** The index that takes writes under a name; empty if nothing has the name, so that a write may create it. */
    public Optional<DocumentTarget> writeTarget(String name) {
        List<AliasedIndex> members = membersOf(name);
        Optional<DocumentTarget> target = members.isEmpty()
                ? findIndex(name).map(index -> new DocumentTarget(index, null))
                : Optional.of(writeIndexOf(name, members).toDocumentTarget());
        target.ifPresent(found -> IndexBlocks.checkWrite(found.index()));
        return target;
    }

    public static KindredException notFound(String name) {
        return new KindredException(ErrorCode.INDEX_NOT_FOUND, "no such index [" + name + "]").inIndex(name);
    }

    static AliasedIndex writeIndexOf(String alias, List<AliasedIndex> members) {
        return members.stream()
                .filter(member ->
                        member.alias().hasIsWriteIndex() ? member.alias().getIsWriteIndex() : members.size() == 1)
                .findFirst()
                .orElseThrow(() -> KindredException.illegalArgument(
                        "the alias [" + alias + "] has no write index; set [is_write_index] on one of its indices"));
    }

    List<AliasedIndex> membersOf(String alias) {
        return aliases.get(alias);
    }

    /** This catalog with these indices added, or replacing those of the same name. */
    Catalog with(Collection<IndexMetadata> changed) {
        Map<String, IndexMetadata> next = new HashMap<>(byName);
        changed.forEach(index -> next.put(index.name(), index));
        return new Catalog(next.values(), rest);
    }

    Catalog without(Collection<IndexMetadata> removed) {
        return new Catalog(Sets.difference(Set.copyOf(indices()), Set.copyOf(removed)), rest);
    }

    /** This catalog with something other than its indices changed. */
    Catalog edit(UnaryOperator<CatalogRecord.Builder> edit) {
        return new Catalog(indices(), edit.apply(rest.toBuilder()).build());
    }
}
