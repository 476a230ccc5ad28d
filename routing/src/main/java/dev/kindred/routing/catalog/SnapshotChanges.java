package dev.kindred.routing.catalog;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.IndexRecord;
import dev.kindred.proto.internal.Restoration;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.IndexTemplate;
import dev.kindred.proto.v1.PutTemplateRequest;
import dev.kindred.proto.v1.SnapshotRepository;
import dev.kindred.proto.v1.UpdateIndexSettingsRequest;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;

/** Decides changes to the snapshot repositories, and restores. */
final class SnapshotChanges {
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,254}");
    private static final int MAX_REPOSITORIES = 100;

    private SnapshotChanges() {}

    static Catalog putRepository(Catalog catalog, SnapshotRepository repository) {
        String name = repository.getName();
        if (!NAME.matcher(name).matches()) {
            throw KindredException.illegalArgument(
                    "a repository's name starts with a letter or digit, and is up to 255 of them, '.', '_' or '-', which ["
                            + name + "] is not");
        }
        List<SnapshotRepository> repositories = new ArrayList<>(catalog.repositories());
        repositories.removeIf(other -> other.getName().equals(name));
        if (repositories.size() >= MAX_REPOSITORIES) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "a cluster may have at most " + MAX_REPOSITORIES + " repositories");
        }
        repositories.add(repository);
        repositories.sort(Comparator.comparing(SnapshotRepository::getName));
        return catalog.edit(record -> record.clearRepositories().addAllRepositories(repositories));
    }

    static Catalog deleteRepository(Catalog catalog, String pattern) {
        List<SnapshotRepository> kept = new ArrayList<>(catalog.repositories());
        if (!kept.removeIf(repository -> Wildcards.matches(pattern, repository.getName()))
                && !Wildcards.isPattern(pattern)) {
            throw notFound(pattern);
        }
        return catalog.edit(record -> record.clearRepositories().addAllRepositories(kept));
    }

    static Catalog restore(Catalog catalog, Restoration restoration) {
        Catalog restored = catalog.with(restoration.getIndicesList().stream()
                .map(record -> restoreIndex(catalog, record, restoration.getSettings()))
                .toList());
        // A template can be put only after those that it is composed of.
        for (IndexTemplate template : restoration.getTemplatesList().stream()
                .sorted(Comparator.comparingInt(IndexTemplate::getComposedOfCount))
                .toList()) {
            restored = Templates.put(
                    restored,
                    PutTemplateRequest.newBuilder().setTemplate(template).build());
        }
        return AliasChanges.checked(restored);
    }

    static KindredException notFound(String name) {
        return new KindredException(ErrorCode.REPOSITORY_NOT_FOUND, "no such repository [" + name + "]");
    }

    private static IndexMetadata restoreIndex(Catalog catalog, IndexRecord record, UpdateIndexSettingsRequest update) {
        String name = record.getName();
        IndexNames.checkIndex(name);
        if (catalog.findIndex(name).isPresent() || catalog.aliasNames().contains(name)) {
            throw new KindredException(
                            ErrorCode.INDEX_EXISTS,
                            "cannot restore [" + name
                                    + "]: an index or an alias has that name. Delete it, or restore under another with [rename_pattern]")
                    .inIndex(name);
        }
        IndexSettings settings = SettingRules.update(record.getDefinition().getSettings(), update, true);
        SettingRules.check(settings);
        return IndexChanges.withinLimits(IndexMetadata.of(record.toBuilder()
                .setDefinition(record.getDefinition().toBuilder().setSettings(settings))
                .build()));
    }
}
