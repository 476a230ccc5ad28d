package dev.kindred.coordinator.security;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.proto.calls.Credentials;
import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.ForwardingServerCall;
import io.grpc.ForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;

/** Intercepts every public service when security is on: no call passes without a key and the rights that it needs. */
public final class AccessInterceptor implements ServerInterceptor {

    private final Cluster cluster;
    private final Authenticator authenticator;
    private final RpcPermissions rules = new RpcPermissions();

    public AccessInterceptor(Cluster cluster, ByteString adminKeyHash) {
        this.cluster = cluster;
        this.authenticator = new Authenticator(cluster, adminKeyHash);
    }

    @Override
    public <Q, R> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
        Caller onWhoseBehalf = Caller.CURRENT.get();
        Caller caller = onWhoseBehalf == null
                ? authenticator.authenticate(headers.get(Credentials.AUTHORIZATION))
                : onWhoseBehalf;
        Context context = Context.current().withValue(Caller.CURRENT, caller);
        // Reflection describes the API and holds no data, so any key will do.
        if (caller.runsTheCluster()
                || call.getMethodDescriptor().getFullMethodName().startsWith("grpc.reflection.")) {
            return Contexts.interceptCall(context, call, headers, next);
        }
        RpcPermissions.Rule<Q, R> rule = rules.of(call.getMethodDescriptor(), caller);
        AtomicReference<UnaryOperator<R>> answer = new AtomicReference<>(UnaryOperator.identity());
        ServerCall<Q, R> answering = new ForwardingServerCall.SimpleForwardingServerCall<>(call) {
            @Override
            public void sendMessage(R response) {
                super.sendMessage(requireNonNull(answer.get()).apply(response));
            }
        };
        return new ForwardingServerCallListener.SimpleForwardingServerCallListener<>(
                Contexts.interceptCall(context, answering, headers, next)) {
            @Override
            public void onMessage(Q request) {
                Permit<Q, R> permit =
                        rule.permit(new Access(caller, cluster.state().catalog()), request);
                answer.set(permit.answer());
                super.onMessage(permit.request());
            }
        };
    }
}
