package dev.kindred.client.errors;

import dev.kindred.proto.v1.Failure;
import org.jspecify.annotations.Nullable;

/** The index, the document to change, or the point in time that a stream was reading does not exist. */
public final class NotFoundException extends KindredClientException {
    NotFoundException(Failure failure, @Nullable Throwable cause) {
        super(failure, cause);
    }
}
