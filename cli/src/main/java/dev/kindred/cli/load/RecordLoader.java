package dev.kindred.cli.load;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import dev.kindred.cli.files.JsonRecords;
import dev.kindred.client.bulk.WriteStream;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentWrite;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns a file's records into documents: gives each its id, relation and parent, and sends it. */
final class RecordLoader implements JsonRecords.Sink {
    /** Keys that address a document, and are no part of it. */
    static final Set<String> METADATA_KEYS = Set.of("_id", "_routing");

    private static final int WINDOW = 500;
    private static final int PARENT_SAMPLE = 20;

    private final TargetIndex index;
    private final FamilyOptions options;
    private final DocumentSender sender;
    private final WriteStream<Long> writes;
    private final List<Pending> window = new ArrayList<>();
    private RelationSetup.@Nullable Place place;
    private long windowChars;

    private record Pending(long line, ObjectNode record, String id, String parentId, String routing) {}

    RecordLoader(TargetIndex index, FamilyOptions options, DocumentSender sender, WriteStream<Long> writes) {
        this.index = index;
        this.options = options;
        this.sender = sender;
        this.writes = writes;
    }

    @Override
    public void record(long line, ObjectNode record) {
        try {
            String id = key(record, options.idKey(), options.id != null);
            String parentId = options.parent == null ? "" : key(record, options.parent, true);
            window.add(new Pending(line, record, id, parentId, key(record, "_routing", false)));
        } catch (KindredException e) {
            unreadable(line, e.reason());
        }
        record.remove(METADATA_KEYS);
        windowChars += record.toString().length();
        if (window.size() >= WINDOW || windowChars >= WriteStream.BatchSize.DEFAULT.bytes()) {
            flush();
        }
    }

    @Override
    public void unreadable(long line, String reason) {
        sender.reject("line " + line, reason);
    }

    void flush() {
        if (options.relation != null && !window.isEmpty()) {
            if (place == null) {
                place = RelationSetup.prepare(
                        index,
                        options.relation,
                        options,
                        window.stream()
                                .map(Pending::parentId)
                                .distinct()
                                .limit(PARENT_SAMPLE)
                                .toList());
            }
            refuseClashes(place);
        }
        window.forEach(pending -> writes.add(pending.line(), toWrite(pending)));
        window.clear();
        windowChars = 0;
    }

    /** Tables often count their ids from 1 each, and in one index team 1 would silently replace league 1. */
    private void refuseClashes(RelationSetup.Place at) {
        if (at.joinField() == null || options.prefixIds) {
            return;
        }
        Map<String, String> taken = index.relationsOf(
                window.stream().map(Pending::id).filter(id -> !id.isEmpty()).toList(), at.joinField());
        for (Pending pending : window) {
            String holder = taken.getOrDefault(pending.id(), at.relation());
            if (!holder.equals(at.relation())) {
                throw KindredException.illegalArgument("line " + pending.line() + ": the id [" + pending.id()
                        + "] already belongs to a [" + holder + "], which this [" + at.relation()
                        + "] would replace; load every table with --prefix-ids");
            }
        }
    }

    private DocumentWrite toWrite(Pending pending) {
        DocumentWrite.Builder write = DocumentWrite.newBuilder();
        DocumentAddress.Builder address = write.getAddressBuilder()
                .setIndex(index.name())
                .setId(pending.id())
                .setRouting(pending.routing());
        if (place != null) {
            String parentId =
                    place.parentRelation() == null ? "" : options.storedId(place.parentRelation(), pending.parentId());
            address.setId(pending.id().isEmpty() ? "" : options.storedId(place.relation(), pending.id()));
            if (place.joinField() == null) {
                address.setType(place.relation()).setParent(parentId);
            } else if (pending.record().has(place.joinField())) {
                throw KindredException.illegalArgument("line " + pending.line() + " has [" + place.joinField()
                        + "], which is the join field that --relation fills");
            } else if (parentId.isEmpty()) {
                pending.record().put(place.joinField(), place.relation());
            } else {
                pending.record()
                        .putObject(place.joinField())
                        .put("name", place.relation())
                        .put("parent", parentId);
            }
        }
        write.getIndexBuilder()
                .setSource(ByteString.copyFromUtf8(pending.record().toString()));
        return write.build();
    }

    /** The text under a key in any letter case; empty if there is none and none is required. */
    private static String key(ObjectNode record, String name, boolean required) {
        JsonNode value = record.has(name)
                ? record.get(name)
                : record.propertyStream()
                        .filter(field -> field.getKey().equalsIgnoreCase(name))
                        .map(Map.Entry::getValue)
                        .findFirst()
                        .orElse(NullNode.getInstance());
        if (value.isContainerNode()) {
            throw KindredException.illegalArgument("[" + name + "] must be a string or a number");
        }
        String text = value.isNull() ? "" : value.asText();
        if (required && text.isEmpty()) {
            throw KindredException.illegalArgument("there is no value for [" + name + "]");
        }
        return text;
    }
}
