package dev.kindred.node.transport;

import com.google.protobuf.Message;
import dev.kindred.schema.requests.MessageTree;
import io.grpc.ForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;

/** Refuses a request that nests too deeply to be passed on or logged, whichever port it came through. */
final class DepthInterceptor implements ServerInterceptor {
    @Override
    public <Q, R> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
        return new ForwardingServerCallListener.SimpleForwardingServerCallListener<>(next.startCall(call, headers)) {
            @Override
            public void onMessage(Q request) {
                MessageTree.checkDepth((Message) request);
                super.onMessage(request);
            }
        };
    }
}
