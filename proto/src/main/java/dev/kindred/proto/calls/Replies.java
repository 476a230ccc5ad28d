package dev.kindred.proto.calls;

import io.grpc.stub.StreamObserver;

/** Ends a unary call. Services block and throw; the server turns what they throw into a status. */
public final class Replies {
    private Replies() {}

    public static <T> void reply(StreamObserver<T> observer, T response) {
        observer.onNext(response);
        observer.onCompleted();
    }
}
