package dev.kindred.node.transport;

import com.google.common.util.concurrent.Uninterruptibles;
import io.grpc.HandlerRegistry;
import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import io.grpc.util.MutableHandlerRegistry;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/** The services on a node's port. While the node starts, a call waits instead of failing as UNIMPLEMENTED. */
final class RemoteServices extends HandlerRegistry {
    private final MutableHandlerRegistry services = new MutableHandlerRegistry();
    private final CountDownLatch completed = new CountDownLatch(1);

    /** Replaces any service of the same name. */
    void add(ServerServiceDefinition service) {
        services.addService(service);
    }

    /** No more services are coming. */
    void complete() {
        completed.countDown();
    }

    @Override
    public List<ServerServiceDefinition> getServices() {
        return services.getServices();
    }

    /** gRPC calls this on the thread that will serve the call, so waiting holds up no other. */
    @Override
    public @Nullable ServerMethodDefinition<?, ?> lookupMethod(String methodName, @Nullable String authority) {
        ServerMethodDefinition<?, ?> method = services.lookupMethod(methodName, authority);
        if (method != null) {
            return method;
        }
        Uninterruptibles.awaitUninterruptibly(completed);
        return services.lookupMethod(methodName, authority);
    }
}
