package dev.kindred.client.errors;

import dev.kindred.proto.v1.Failure;
import org.jspecify.annotations.Nullable;

/** The request or its document is wrong, or goes past a limit. It will fail again if repeated. */
public final class InvalidRequestException extends KindredClientException {
    InvalidRequestException(Failure failure, @Nullable Throwable cause) {
        super(failure, cause);
    }
}
