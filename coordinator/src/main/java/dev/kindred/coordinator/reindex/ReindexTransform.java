package dev.kindred.coordinator.reindex;

import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.Hit;
import dev.kindred.proto.v1.IndexAction;
import dev.kindred.proto.v1.ReindexDestination;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.Relations;
import dev.kindred.schema.source.SourceObject;
import java.util.Map;

/** Turns a hit of the source into a write to the destination of a reindex. */
final class ReindexTransform {
    private final ReindexDestination destination;
    private final Script script;
    private final Map<String, IndexSchema> sources;
    private final IndexSchema target;

    /**
     * @param sources the schemas of the indices read, by name
     * @param target the destination's schema, or the one that it will be created with
     */
    ReindexTransform(
            ReindexDestination destination, Script script, Map<String, IndexSchema> sources, IndexSchema target) {
        this.destination = destination;
        this.script = script;
        this.sources = sources;
        this.target = target;
    }

    DocumentWrite toWrite(Hit hit) {
        Script.Document rewritten = script.run(hit);
        String type = destination.getType().isEmpty() || script.assigns(Script.Meta.TYPE)
                ? rewritten.type()
                : destination.getType();
        DocumentAddress.Builder address = DocumentAddress.newBuilder()
                .setIndex(destination.getIndex())
                .setType(target.isTyped() || target.mapping().equals(IndexSchema.EMPTY.mapping()) ? type : "")
                .setId(rewritten.id())
                .setRouting(routingOf(hit, rewritten));
        ByteString source = rewritten.source();
        if (!hit.getParent().isEmpty()
                && target.relations().areTypes()
                && target.relations().parentOf(type) != null) {
            address.setParent(newParentId(hit));
        }
        if (!target.relations().areTypes() && target.relations().contains(hit.getType())) {
            source = withJoinField(hit, rewritten, target.relations());
        }
        DocumentWrite.Builder write = DocumentWrite.newBuilder()
                .setAddress(address)
                .setIndex(IndexAction.newBuilder().setSource(source).setCreateOnly(destination.getCreateOnly()));
        switch (destination.getVersioning()) {
            case REINDEX_VERSION_INTERNAL -> {}
            case REINDEX_VERSION_EXTERNAL -> write.getConditionBuilder().setExternalVersion(hit.getVersion());
            case REINDEX_VERSION_EXTERNAL_OR_EQUAL ->
                write.getConditionBuilder().setExternalVersionOrEqual(hit.getVersion());
            case UNRECOGNIZED -> throw KindredException.unsupported("this [versioning]");
        }
        return write.build();
    }

    private String routingOf(Hit hit, Script.Document rewritten) {
        if (script.assigns(Script.Meta.ROUTING)) {
            return rewritten.routing();
        }
        if (destination.hasRouting()) {
            return destination.getRouting();
        }
        // A renamed root keeps its old id as its routing, since that is the routing that its children carry.
        boolean renamedRoot = hit.getRouting().isEmpty() && !rewritten.id().equals(hit.getId());
        return renamedRoot && !target.relations().isEmpty() ? hit.getId() : hit.getRouting();
    }

    /** A type becomes the relation of the same name, unless the script has set the join field itself. */
    private ByteString withJoinField(Hit hit, Script.Document rewritten, Relations relations) {
        String field = relations.field();
        SourceObject source = SourceObject.parse(rewritten.source());
        if (source.get(field) != null) {
            return rewritten.source();
        }
        SourceObject join = new SourceObject().put("name", SourceObject.quote(hit.getType()));
        if (!hit.getParent().isEmpty()) {
            String parent = newParentId(hit);
            if (parent.equals(rewritten.id())) {
                throw KindredException.illegalArgument(
                        "[" + hit.getType() + "] [" + hit.getId() + "] has the id of its parent, and would"
                                + " overwrite it in an index with no types; make ids unique, as with the script ctx._id = ctx._type + ':' + ctx._id");
            }
            join.put("parent", SourceObject.quote(parent));
        }
        return source.put(field, join.toBytes()).toBytes();
    }

    /** The id that the script gives the hit's parent. */
    private String newParentId(Hit hit) {
        IndexSchema schema = sources.get(hit.getIndex());
        String parentType = schema == null ? null : schema.relations().parentOf(hit.getType());
        if (parentType == null || !script.assigns(Script.Meta.ID)) {
            return hit.getParent();
        }
        Script naming = script.addressOnly()
                .orElseThrow(() ->
                        KindredException.illegalArgument("the script takes ids from the source, so the new id of a"
                                + " parent cannot be told from its child; set the parent in the script too"));
        return naming.run(new Script.Document(parentType, hit.getParent(), hit.getRouting(), ByteString.EMPTY))
                .id();
    }
}
