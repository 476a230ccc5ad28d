package dev.kindred.routing.catalog;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.DynamicFields;
import dev.kindred.proto.internal.IndexRecord;
import dev.kindred.proto.internal.NewIndex;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndexDefinition;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.PutMappingRequest;
import dev.kindred.proto.v1.UpdateIndexSettingsRequest;
import dev.kindred.schema.mapping.Mappings;
import java.util.List;
import java.util.function.BiConsumer;

/** Decides the creation and deletion of indices, and changes to their mappings and settings. */
final class IndexChanges {
    /** A definition travels whole in the log entries of masters and shards, which are small. */
    private static final int MAX_DEFINITION_BYTES = 512 * 1024;

    private IndexChanges() {}

    static Catalog create(Catalog catalog, NewIndex wish) {
        String name = wish.getRequest().getIndex();
        boolean isAlias = catalog.aliasNames().contains(name);
        if (isAlias || catalog.findIndex(name).isPresent()) {
            if (wish.getIfAbsent()) {
                return catalog;
            }
            throw isAlias
                    ? new KindredException(ErrorCode.INVALID_INDEX_NAME, "an alias is already named [" + name + "]")
                            .inIndex(name)
                    : new KindredException(ErrorCode.INDEX_EXISTS, "the index [" + name + "] already exists")
                            .inIndex(name);
        }
        IndexNames.checkIndex(name);
        if (wish.getRequest().getProvidedName().length() > DateMathNames.MAX_CHARS) {
            throw KindredException.illegalArgument(
                    "[provided_name] is limited to " + DateMathNames.MAX_CHARS + " characters");
        }
        IndexDefinition definition =
                Templates.shape(catalog, name, wish.getRequest().getDefinition());
        SettingRules.check(definition.getSettings());
        IndexMetadata index = IndexMetadata.of(IndexRecord.newBuilder()
                .setName(name)
                .setProvidedName(wish.getRequest().getProvidedName())
                .setUuid(wish.getUuid())
                .setVersion(1)
                .setCreatedEpochMillis(wish.getCreatedEpochMillis())
                .setDefinition(definition.toBuilder()
                        .setMapping(Mappings.merge(Mapping.getDefaultInstance(), definition.getMapping())))
                .build());
        return AliasChanges.checked(catalog.with(List.of(withinLimits(index))));
    }

    static Catalog delete(Catalog catalog, IndexSelector indices) {
        return catalog.without(NameResolution.concrete(catalog, indices));
    }

    static Catalog setClosed(Catalog catalog, IndexSelector indices, boolean closed) {
        if (indices.getNamesCount() == 0) {
            throw KindredException.illegalArgument("the request names no index");
        }
        return catalog.with(catalog.resolve(indices, IndexUse.CHANGE).stream()
                .map(target -> target.index().withClosed(closed))
                .toList());
    }

    static Catalog putMapping(Catalog catalog, PutMappingRequest request) {
        return editAll(
                catalog,
                request.getIndices(),
                (index, definition) ->
                        definition.setMapping(Mappings.merge(definition.getMapping(), request.getMapping())));
    }

    static Catalog addDynamicFields(Catalog catalog, DynamicFields fields) {
        IndexMetadata edited = catalog.byUuid(fields.getIndexUuid())
                .edit(definition ->
                        definition.setMapping(Mappings.addDynamic(definition.getMapping(), fields.getMapping())));
        return catalog.with(List.of(withinLimits(edited)));
    }

    static Catalog updateSettings(Catalog catalog, UpdateIndexSettingsRequest request) {
        if (request.getResetCount() == 0 && request.getSettings().equals(IndexSettings.getDefaultInstance())) {
            throw KindredException.illegalArgument("the request names no setting to change");
        }
        return editAll(catalog, request.getIndices(), (index, definition) -> {
            definition.setSettings(SettingRules.update(definition.getSettings(), request, index.isClosed()));
            SettingRules.check(definition.getSettings());
        });
    }

    private static Catalog editAll(
            Catalog catalog, IndexSelector indices, BiConsumer<IndexMetadata, IndexDefinition.Builder> edit) {
        return catalog.with(catalog.resolve(indices, IndexUse.CHANGE).stream()
                .map(target -> withinLimits(target.index().edit(definition -> edit.accept(target.index(), definition))))
                .toList());
    }

    static IndexMetadata withinLimits(IndexMetadata index) {
        if (index.schema().fieldCount() > index.totalFieldsLimit()) {
            throw new KindredException(
                            ErrorCode.LIMIT_EXCEEDED,
                            "the index [" + index.name() + "] would have more than " + index.totalFieldsLimit()
                                    + " fields; raise [index.mapping.total_fields.limit], up to 20000, if they are all meant")
                    .inIndex(index.name());
        }
        checkSize(
                "the definition of the index [" + index.name() + "]",
                index.definition().getSerializedSize());
        return index;
    }

    static void checkSize(String what, int bytes) {
        if (bytes > MAX_DEFINITION_BYTES) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    what + " would take " + bytes + " bytes, and the limit is " + MAX_DEFINITION_BYTES);
        }
    }
}
