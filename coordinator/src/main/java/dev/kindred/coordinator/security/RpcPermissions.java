package dev.kindred.coordinator.security;

import com.google.protobuf.Message;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.Right;
import io.grpc.MethodDescriptor;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** What each public RPC needs. One that has no rule is only for a key with admin rights on every index. */
final class RpcPermissions {
    private final Map<String, Rule<?, ?>> byMethod = new HashMap<>();

    interface Rule<Q, R> {
        Permit<Q, R> permit(Access access, Q request);
    }

    RpcPermissions() {
        ClusterRights.addTo(this);
        DocumentRights.addTo(this);
        SearchRights.addTo(this);
    }

    <Q, R> void add(MethodDescriptor<Q, R> method, Rule<Q, R> rule) {
        byMethod.put(method.getFullMethodName(), rule);
    }

    /** A rule that lets a request through unchanged, or throws. */
    <Q, R> void check(MethodDescriptor<Q, R> method, BiConsumer<Access, Q> check) {
        add(method, (access, request) -> {
            check.accept(access, request);
            return Permit.of(request);
        });
    }

    /** A rule that cuts the request's patterns down to the caller's indices. */
    @SuppressWarnings("unchecked") // A message's builder builds the same type.
    <Q extends Message, B extends Message.Builder, R> void narrow(
            MethodDescriptor<Q, R> method, Right right, Function<B, IndexSelector.Builder> selector) {
        add(method, (access, request) -> {
            access.requireLookups(request);
            B builder = (B) request.toBuilder();
            access.narrow(right, selector.apply(builder));
            return Permit.of((Q) builder.build());
        });
    }

    @SuppressWarnings("unchecked") // A method's full name fixes its message types.
    <Q, R> Rule<Q, R> of(MethodDescriptor<Q, R> method, Caller caller) {
        Rule<Q, R> rule = (Rule<Q, R>) byMethod.get(method.getFullMethodName());
        if (rule == null) {
            throw caller.forbidden("call " + method.getBareMethodName() + ", which needs admin rights on [*]");
        }
        return rule;
    }
}
