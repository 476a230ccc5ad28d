package dev.kindred.coordinator.documents;

import dev.kindred.proto.documents.DocumentRules;
import dev.kindred.schema.mapping.Relations;
import dev.kindred.schema.mapping.SourceScan;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a source says of its document's family. The partial source of an update may give either part alone.
 *
 * @param relation empty if it is not said
 * @param parent null if it is not said
 */
record DeclaredRelation(String relation, @Nullable Key parent) {
    static final DeclaredRelation NONE = new DeclaredRelation("", null);

    static DeclaredRelation of(SourceScan scan, String type, Relations relations) {
        String parentRelation = relations.parentOf(scan.relation());
        if (scan.parentId().isEmpty()
                || (parentRelation == null && !scan.relation().isEmpty())) {
            return new DeclaredRelation(scan.relation(), null);
        }
        DocumentRules.checkId("parent's id", scan.parentId());
        // The relations of a join field share one type, and so one space of ids.
        String parentType = relations.areTypes() && parentRelation != null ? parentRelation : type;
        return new DeclaredRelation(scan.relation(), new Key(parentType, scan.parentId()));
    }

    boolean hasParent() {
        return parent != null;
    }

    Key parentKey() {
        return Objects.requireNonNull(parent);
    }

    String parentId() {
        return parentKey().id();
    }
}
