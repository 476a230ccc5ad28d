package dev.kindred.rest.http;

import io.grpc.Channel;

/** Serves one path, in two steps so that a parameter which nothing reads is refused before anything is done. */
@FunctionalInterface
public interface Route {
    /** Reads the parameters and the body, and changes nothing. */
    Call prepare(RestRequest request);

    /** A request that has been understood. */
    @FunctionalInterface
    interface Call {
        /** Calls the public gRPC services, as the sender of the request, and gives their answer. */
        RestResponse run(Channel api);
    }
}
