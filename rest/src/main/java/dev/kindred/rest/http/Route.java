package dev.kindred.rest.http;

import dev.kindred.proto.v1.Acknowledged;
import io.grpc.Channel;
import java.util.function.Function;

/** Serves one path, in two steps so that a parameter which nothing reads is refused before anything is done. */
@FunctionalInterface
public interface Route {
    /** Reads the parameters and the body, and changes nothing. */
    Call prepare(RestRequest request);

    /** A call that changes the cluster state, and has nothing to say but that it did. */
    static Call acknowledged(Function<Channel, Acknowledged> change) {
        return api -> {
            var unused = change.apply(api);
            return RestResponse.ok(json -> json.writeBooleanField("acknowledged", true));
        };
    }

    /** A request that has been understood. */
    @FunctionalInterface
    interface Call {
        /** Calls the public gRPC services, as the sender of the request, and gives their answer. */
        RestResponse run(Channel api);
    }
}
