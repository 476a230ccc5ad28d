package dev.kindred.client.errors;

import dev.kindred.proto.v1.Failure;
import org.jspecify.annotations.Nullable;

/** No answer came, or the deadline passed ({@code TIMED_OUT}). A write may or may not have been applied. */
public final class UnavailableException extends KindredClientException {
    UnavailableException(Failure failure, @Nullable Throwable cause) {
        super(failure, cause);
    }
}
