package dev.kindred.coordinator.reindex;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Hit;
import dev.kindred.schema.source.SourceObject;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Assignments that rewrite a document during a reindex or an update by query. There are no loops or calls, so a run's
 * cost is bounded by what it writes.
 */
record Script(List<Assignment> assignments) {
    /** How much text one run may concatenate, and how much a run may add to a source. */
    private static final int MAX_GROWTH = 8 << 20;

    private static final ByteString NULL = ByteString.copyFromUtf8("null");

    /** {@code target = terms[0] + terms[1] + ...} */
    record Assignment(Place target, List<Term> terms) {}

    sealed interface Term permits Literal, Place {}

    record Literal(ByteString json) implements Term {}

    /** What can be read and assigned. */
    sealed interface Place extends Term permits Meta, SourceField {}

    enum Meta implements Place {
        ID,
        TYPE,
        ROUTING
    }

    record SourceField(List<String> path) implements Place {}

    /** What a script sees as {@code ctx}. An empty string stands for null. */
    record Document(String type, String id, String routing, ByteString source) {}

    boolean assigns(Meta meta) {
        return assignments.stream().anyMatch(assignment -> assignment.target == meta);
    }

    /** Only the assignments to the id, the type and the routing; empty if they read the source. */
    Optional<Script> addressOnly() {
        List<Assignment> kept = assignments.stream()
                .filter(assignment -> assignment.target instanceof Meta)
                .toList();
        boolean readsSource =
                kept.stream().flatMap(assignment -> assignment.terms.stream()).anyMatch(SourceField.class::isInstance);
        return readsSource ? Optional.empty() : Optional.of(new Script(kept));
    }

    Document run(Hit hit) {
        if (!hit.hasSource()) {
            throw KindredException.illegalArgument("[" + hit.getId() + "] has no [_source] to copy");
        }
        return run(new Document(hit.getType(), hit.getId(), hit.getRouting(), hit.getSource()));
    }

    Document run(Document document) {
        if (assignments.isEmpty()) {
            return document;
        }
        Run run = new Run(document);
        assignments.forEach(run::assign);
        return run.result();
    }

    private static final class Run {
        private final Map<Meta, String> meta = new EnumMap<>(Meta.class);
        private final ByteString original;
        private @Nullable SourceObject source;
        private long growth;

        Run(Document document) {
            meta.put(Meta.TYPE, document.type);
            meta.put(Meta.ID, document.id);
            meta.put(Meta.ROUTING, document.routing);
            original = document.source;
        }

        Document result() {
            return new Document(
                    text(Meta.TYPE), text(Meta.ID), text(Meta.ROUTING), source == null ? original : source.toBytes());
        }

        void assign(Assignment assignment) {
            ByteString value = read(assignment.terms.getFirst());
            for (Term term : assignment.terms.subList(1, assignment.terms.size())) {
                value = grown(add(scalar(value), scalar(read(term))));
            }
            switch (assignment.target) {
                case Meta place -> meta.put(place, scalar(value).asText(""));
                case SourceField field -> put(source(), field.path, grown(value));
            }
        }

        private ByteString read(Term term) {
            return switch (term) {
                case Literal literal -> literal.json;
                case Meta place -> text(place).isEmpty() ? NULL : SourceObject.quote(text(place));
                case SourceField field -> get(source(), field.path);
            };
        }

        private String text(Meta place) {
            return meta.getOrDefault(place, "");
        }

        private SourceObject source() {
            if (source == null) {
                source = SourceObject.parse(original);
            }
            return source;
        }

        private ByteString grown(ByteString value) {
            growth += value.size();
            if (growth > MAX_GROWTH + (long) original.size()) {
                throw new KindredException(
                        ErrorCode.LIMIT_EXCEEDED,
                        "the script writes more than " + (MAX_GROWTH >> 20) + " MB beyond the size of a document");
            }
            return value;
        }
    }

    private static ByteString get(SourceObject object, List<String> path) {
        ByteString value = object.get(path.getFirst());
        if (value == null || path.size() == 1) {
            return value == null ? NULL : value;
        }
        return SourceObject.isObject(value) ? get(SourceObject.parse(value), path.subList(1, path.size())) : NULL;
    }

    private static SourceObject put(SourceObject object, List<String> path, ByteString value) {
        String name = path.getFirst();
        if (path.size() == 1) {
            return object.put(name, value);
        }
        ByteString held = object.get(name);
        boolean absent = held == null || held.equals(NULL);
        if (held != null && !absent && !SourceObject.isObject(held)) {
            throw KindredException.illegalArgument(
                    "the script assigns to a field within [" + name + "], which is not an object");
        }
        SourceObject inner = held == null || absent ? new SourceObject() : SourceObject.parse(held);
        return object.put(name, put(inner, path.subList(1, path.size()), value).toBytes());
    }

    private static JsonNode scalar(ByteString value) {
        if (SourceObject.isObject(value) || value.byteAt(0) == '[') {
            throw KindredException.illegalArgument(
                    "the script uses an object or an array where a string or a number is needed");
        }
        return SourceObject.treeOf(value);
    }

    /**
     * Numbers are added and text is concatenated, as in Painless, except that a missing value is an error and not the
     * word "null".
     */
    private static ByteString add(JsonNode left, JsonNode right) {
        if (left.isNull() || right.isNull()) {
            throw KindredException.illegalArgument("the script applies [+] to a value that is null or missing");
        }
        if (left.isTextual() || right.isTextual()) {
            return SourceObject.quote(left.asText() + right.asText());
        }
        if (left.isIntegralNumber() && right.isIntegralNumber()) {
            return ByteString.copyFromUtf8(
                    left.bigIntegerValue().add(right.bigIntegerValue()).toString());
        }
        double sum = left.doubleValue() + right.doubleValue();
        if (!left.isNumber() || !right.isNumber() || !Double.isFinite(sum)) {
            throw KindredException.illegalArgument("the script cannot add [" + left + "] and [" + right + "]");
        }
        return ByteString.copyFromUtf8(Double.toString(sum));
    }
}
