package dev.kindred.client.errors;

import dev.kindred.proto.v1.Failure;
import org.jspecify.annotations.Nullable;

/** The cluster has no room for the request, in memory or on disk. It may succeed later. */
public final class OverloadedException extends KindredClientException {
    OverloadedException(Failure failure, @Nullable Throwable cause) {
        super(failure, cause);
    }
}
