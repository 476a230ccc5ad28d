package dev.kindred.cli.load;

import dev.kindred.proto.errors.KindredException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that give a record its id, its relation and its parent. */
final class FamilyOptions {
    @Option(
            names = "--id",
            paramLabel = "COLUMN",
            description =
                    "The column or key that holds each document's id. Default: _id if there is one, else ids are generated.")
    @Nullable
    String id;

    @Option(names = "--relation", paramLabel = "NAME", description = "The relation of every document in the file.")
    @Nullable
    String relation;

    @Option(
            names = "--parent",
            paramLabel = "COLUMN",
            description = "The column or key that holds the id of each document's parent.")
    @Nullable
    String parent;

    @Option(
            names = "--parent-relation",
            paramLabel = "NAME",
            description = "The parents' relation, for a relation that is new. Default: that of the first parent found.")
    @Nullable
    String parentRelation;

    @Option(names = "--prefix-ids", description = "Store id 7 of a team as team:7, for tables that use the same ids.")
    boolean prefixIds;

    void check() {
        if (relation == null && (parent != null || parentRelation != null || prefixIds)) {
            throw KindredException.illegalArgument("--parent, --parent-relation and --prefix-ids need --relation");
        }
    }

    String idKey() {
        return id == null ? "_id" : id;
    }

    /** The id under which a document of a relation is stored. */
    String storedId(String ofRelation, String given) {
        return prefixIds ? ofRelation + ":" + given : given;
    }
}
