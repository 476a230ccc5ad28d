package dev.kindred.schema.requests;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.Message;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;

/**
 * Walks the parts of a request that can nest: its queries, aggregations and mappings, and the messages that lead to
 * them. Those are worked out once for each type, so a walk reads a few fields a query, and no value, term or document.
 */
public final class MessageTree {
    /**
     * Protobuf refuses to parse more than 100 levels. The rest is for the leaves below the walk, and for the calls and
     * log entries that wrap a request inside the cluster.
     */
    public static final int MAX_DEPTH = 88;

    private static final Map<Descriptor, Branches> BRANCHES = new ConcurrentHashMap<>();

    /** Where a type can nest. Asking a oneof for its case is cheaper than asking for each of its fields. */
    private record Branches(List<FieldDescriptor> fields, List<OneofDescriptor> oneofs, Set<FieldDescriptor> cases) {}

    private MessageTree() {}

    /** Refuses a request that is too deep to be sent to another node, or to be read back from a log. */
    public static void checkDepth(Message request) {
        visit(request, UnaryOperator.identity(), 1);
    }

    /**
     * Passes each part that can nest through a change, innermost first. What does not change is not copied.
     *
     * @param change returns a message of the type that it is given
     */
    @SuppressWarnings("unchecked") // a message's builder builds the same type
    public static <M extends Message> M rewrite(M request, UnaryOperator<Message> change) {
        return (M) visit(request, change, 1);
    }

    private static Message visit(Message message, UnaryOperator<Message> change, int depth) {
        if (depth > MAX_DEPTH) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the request nests too deeply: the limit is " + MAX_DEPTH
                            + " levels of messages, and most queries, aggregations and objects take two");
        }
        Branches branches = BRANCHES.computeIfAbsent(message.getDescriptorForType(), MessageTree::branchesOf);
        Message result = message;
        for (FieldDescriptor field : branches.fields) {
            if (field.isRepeated()) {
                result = visitItems(result, field, change, depth);
            } else if (message.hasField(field)) {
                result = visitField(result, field, change, depth);
            }
        }
        for (OneofDescriptor oneof : branches.oneofs) {
            FieldDescriptor field = message.getOneofFieldDescriptor(oneof);
            if (branches.cases.contains(field)) {
                result = visitField(result, field, change, depth);
            }
        }
        return change.apply(result);
    }

    @SuppressWarnings("ReferenceEquality") // an unchanged message is returned as it is
    private static Message visitField(Message owner, FieldDescriptor field, UnaryOperator<Message> change, int depth) {
        Message before = (Message) owner.getField(field);
        Message after = visit(before, change, depth + 1);
        return after == before
                ? owner
                : owner.toBuilder().setField(field, after).build();
    }

    @SuppressWarnings("ReferenceEquality") // an unchanged message is returned as it is
    private static Message visitItems(Message owner, FieldDescriptor field, UnaryOperator<Message> change, int depth) {
        List<?> items = (List<?>) owner.getField(field);
        Message.Builder changed = null;
        for (int i = 0; i < items.size(); i++) {
            Message before = (Message) items.get(i);
            Message after = visit(before, change, depth + 1);
            if (after != before) {
                changed = (changed == null ? owner.toBuilder() : changed).setRepeatedField(field, i, after);
            }
        }
        return changed == null ? owner : changed.build();
    }

    private static Branches branchesOf(Descriptor type) {
        Branches branches = new Branches(new ArrayList<>(), new ArrayList<>(), new HashSet<>());
        for (FieldDescriptor field : type.getFields()) {
            OneofDescriptor oneof = field.getRealContainingOneof();
            if (!canNest(field, new HashSet<>())) {
                continue;
            }
            (oneof == null ? branches.fields : branches.cases).add(field);
            if (oneof != null && !branches.oneofs.contains(oneof)) {
                branches.oneofs.add(oneof);
            }
        }
        return branches;
    }

    /** Whether a field leads to a type that can hold itself. */
    private static boolean canNest(FieldDescriptor field, Set<Descriptor> enclosing) {
        if (field.getJavaType() != FieldDescriptor.JavaType.MESSAGE) {
            return false;
        }
        Descriptor type = field.getMessageType();
        if (!enclosing.add(type)) {
            return true;
        }
        boolean nests = type.getFields().stream().anyMatch(inner -> canNest(inner, enclosing));
        enclosing.remove(type);
        return nests;
    }
}
