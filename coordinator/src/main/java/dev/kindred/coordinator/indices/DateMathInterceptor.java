package dev.kindred.coordinator.indices;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.kindred.proto.v1.Alias;
import dev.kindred.proto.v1.CreateIndexRequest;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.routing.catalog.DateMathNames;
import io.grpc.ForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Resolves the date math in the names of a request, with one reading of the clock. It runs before rights are checked, so
 * the checks, the services and the logs see only plain names.
 */
public final class DateMathInterceptor implements ServerInterceptor {
    /** The fields of requests that hold names, or lead to those that do. */
    private static final Set<String> WAYS = Set.of(
            "index",
            "indices",
            "target",
            "scope",
            "address",
            "write",
            "writes",
            "gets",
            "searches",
            "destination",
            "actions",
            "add",
            "create",
            "definition",
            "aliases",
            "alias");

    private final Map<Descriptor, List<FieldDescriptor>> waysByType = new ConcurrentHashMap<>();

    @Override
    public <Q, R> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
        return new ForwardingServerCallListener.SimpleForwardingServerCallListener<>(next.startCall(call, headers)) {
            @Override
            @SuppressWarnings("unchecked") // A message's builder builds the same type.
            public void onMessage(Q request) {
                super.onMessage((Q) resolve(request, System.currentTimeMillis()));
            }
        };
    }

    /** Takes a name, a message or a list of either. What does not change is not copied. */
    @SuppressWarnings("ReferenceEquality")
    private Object resolve(Object value, long nowEpochMillis) {
        if (value instanceof String name) {
            return DateMathNames.resolve(name, nowEpochMillis);
        }
        if (value instanceof List<?> items) {
            List<Object> changed = null;
            for (int i = 0; i < items.size(); i++) {
                Object before = items.get(i);
                Object after = resolve(before, nowEpochMillis);
                if (after != before) {
                    changed = changed == null ? new ArrayList<>(items) : changed;
                    changed.set(i, after);
                }
            }
            return changed == null ? items : changed;
        }
        if (!(value instanceof Message message)) {
            return value;
        }
        Message result = message;
        for (FieldDescriptor field :
                waysByType.computeIfAbsent(message.getDescriptorForType(), DateMathInterceptor::waysOf)) {
            Object before = message.getField(field);
            Object after = resolve(before, nowEpochMillis);
            if (after != before) {
                Message.Builder builder = result.toBuilder().setField(field, after);
                if (builder instanceof CreateIndexRequest.Builder create && before instanceof String provided) {
                    create.setProvidedName(provided);
                }
                result = builder.build();
            }
        }
        return result;
    }

    private static List<FieldDescriptor> waysOf(Descriptor type) {
        boolean named = type.equals(IndexSelector.getDescriptor()) || type.equals(Alias.getDescriptor());
        return type.getFields().stream()
                .filter(field -> named ? field.getName().startsWith("name") : WAYS.contains(field.getName()))
                // A write's action, which may be called index, holds no name.
                .filter(field -> !type.equals(DocumentWrite.getDescriptor())
                        || field.getName().equals("address"))
                .toList();
    }
}
