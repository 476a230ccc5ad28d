package dev.kindred.client.errors;

import dev.kindred.proto.v1.Failure;
import org.jspecify.annotations.Nullable;

/** The API key is missing or unknown ({@code UNAUTHENTICATED}), or lacks a right ({@code FORBIDDEN}). */
public final class NotAuthorizedException extends KindredClientException {
    NotAuthorizedException(Failure failure, @Nullable Throwable cause) {
        super(failure, cause);
    }
}
