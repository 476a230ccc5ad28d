package dev.kindred.client.schema;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.IndexAction;
import dev.kindred.proto.v1.UpdateAction;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Turns objects into the sources of documents. */
final class SourceWriter {
    private final Classes classes;
    private final Properties properties;
    private final ObjectMapper json;

    private record Placed(Object document, @Nullable String parentId) {}

    SourceWriter(Classes classes, Properties properties, ObjectMapper json) {
        this.classes = classes;
        this.properties = properties;
        this.json = json;
    }

    List<List<DocumentWrite>> generations(Object top, @Nullable String parentId, DocumentAddress place) {
        List<List<DocumentWrite>> generations = new ArrayList<>();
        Set<String> ids = new HashSet<>();
        List<Placed> generation = List.of(new Placed(top, parentId));
        while (!generation.isEmpty()) {
            List<DocumentWrite> writes = new ArrayList<>();
            List<Placed> next = new ArrayList<>();
            for (Placed member : generation) {
                DocumentClass kind = classes.get(member.document().getClass());
                String id = idOf(kind, member.document());
                if (!ids.add(id)) {
                    throw new IllegalArgumentException(
                            "the id [" + id + "] is in this family twice, the second time as a " + kind.name()
                                    + "; all classes of an index share one space of ids");
                }
                writes.add(DocumentWrite.newBuilder()
                        .setAddress(place.toBuilder().setId(id))
                        .setIndex(IndexAction.newBuilder().setSource(source(kind, id, member)))
                        .build());
                addChildren(kind, id, member.document(), next);
            }
            generations.add(writes);
            generation = next;
        }
        return generations;
    }

    private static void addChildren(DocumentClass kind, String id, Object holder, List<Placed> next) {
        for (Property held : kind.children()) {
            if (held.valueIn(holder) instanceof Collection<?> children) {
                children.forEach(child -> next.add(new Placed(requireNonNull(child, () -> held + " holds null"), id)));
            }
        }
    }

    /** An id is generated here rather than by the server, so that sending the write twice stores one document. */
    private String idOf(DocumentClass kind, Object document) {
        Object id = kind.id().valueIn(document);
        if (id != null) {
            return idText(id);
        }
        if (!kind.id().type().hasRawClass(String.class) && !kind.id().type().hasRawClass(UUID.class)) {
            throw new IllegalArgumentException(kind.id() + " is null; only a String or a UUID id can be generated");
        }
        return UUID.randomUUID().toString();
    }

    String idText(Object id) {
        String text = id instanceof String given ? given : json.valueToTree(id).asText();
        if (text.isEmpty()) {
            throw new IllegalArgumentException(
                    "an id must be a string, a number or the like, and not empty, but is [" + id + "]");
        }
        return text;
    }

    private ByteString source(DocumentClass kind, String id, Placed member) {
        ObjectNode source = json.valueToTree(member.document());
        // A subclass has its own serializer, which does not know to skip these.
        if (member.document().getClass() != kind.type()) {
            source.remove(kind.structuralFields());
        }
        if (kind.parent() != null) {
            putParent(source, kind, parentOf(kind, id, member));
        } else if (member.parentId() != null) {
            throw new IllegalArgumentException(kind.name() + " has no parent class");
        } else if (classes.hasJoin()) {
            source.put(classes.joinField(), kind.relation());
        }
        return bytes(source);
    }

    private String parentOf(DocumentClass kind, String id, Placed member) {
        Object own = kind.parentId() == null ? null : kind.parentId().valueIn(member.document());
        String parentId = own == null ? member.parentId() : idText(own);
        if (parentId == null) {
            throw new IllegalArgumentException("the " + kind.name() + " [" + id
                    + "] has no parent: set its @Parent field, save it inside its parent, or use withParent");
        }
        if (member.parentId() != null && !parentId.equals(member.parentId())) {
            throw new IllegalArgumentException("the " + kind.name() + " [" + id + "] names the parent [" + parentId
                    + "], but is being saved under [" + member.parentId() + "]");
        }
        return parentId;
    }

    private void putParent(ObjectNode source, DocumentClass kind, String parentId) {
        source.putObject(classes.joinField()).put("name", kind.relation()).put("parent", parentId);
    }

    DocumentWrite update(DocumentClass kind, Changes changes, DocumentAddress address) {
        ObjectNode patch = json.createObjectNode();
        for (Changes.Assignment change : changes.assignments) {
            String path = pathOf(kind, change.field());
            if (kind.parentId() != null && path.equals(kind.parentId().name()) && change.value() != null) {
                putParent(patch, kind, idText(change.value()));
            } else if (kind.structuralFields().contains(path)) {
                throw new IllegalArgumentException(
                        "an update cannot set " + kind.name() + "." + path + " to [" + change.value() + "]");
            } else {
                put(patch, path, change.value());
            }
        }
        DocumentWrite.Builder write = DocumentWrite.newBuilder()
                .setAddress(address)
                .setUpdate(UpdateAction.newBuilder().setDoc(bytes(patch)));
        // The server moves a document to its new parent's shard only if it is free to choose the routing.
        if (patch.has(classes.joinField())) {
            write.getAddressBuilder().clearRouting();
        }
        return write.build();
    }

    private String pathOf(DocumentClass kind, Field<?> field) {
        if (field instanceof FieldNames.Named<?> named) {
            return named.path();
        }
        Properties.Route route = properties.route(field);
        if (!route.owner().isAssignableFrom(kind.type())) {
            throw new IllegalArgumentException(route.steps().get(0) + " is not a field of " + kind.name());
        }
        return route.path();
    }

    private void put(ObjectNode object, String path, @Nullable Object value) {
        int dot = path.indexOf('.');
        if (dot < 0) {
            object.set(path, json.valueToTree(value));
        } else {
            put(object.withObjectProperty(path.substring(0, dot)), path.substring(dot + 1), value);
        }
    }

    private ByteString bytes(ObjectNode source) {
        try {
            return ByteString.copyFrom(json.writeValueAsBytes(source));
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException("the document cannot be written as JSON: " + e.getOriginalMessage(), e);
        }
    }
}
