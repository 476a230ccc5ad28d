package dev.kindred.client.errors;

import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Failure;
import org.jspecify.annotations.Nullable;

/**
 * A call failed. Each subclass is a kind of failure that callers handle differently; an instance of this class itself
 * means an internal error.
 */
public class KindredClientException extends RuntimeException {
    private final Failure failure;

    KindredClientException(Failure failure, @Nullable Throwable cause) {
        super(failure.getReason(), cause);
        this.failure = failure;
    }

    /** The exception of the class that fits a failure, such as one item's in a raw bulk response. */
    public static KindredClientException of(Failure failure, @Nullable Throwable cause) {
        return switch (failure.getCode()) {
            case ILLEGAL_ARGUMENT,
                    MALFORMED_REQUEST,
                    UNSUPPORTED,
                    INVALID_MAPPING,
                    INVALID_DOCUMENT,
                    STRICT_MAPPING,
                    INVALID_QUERY,
                    INVALID_INDEX_NAME,
                    INVALID_ALIAS_NAME,
                    ROUTING_MISSING,
                    MISROUTED,
                    LIMIT_EXCEEDED,
                    REQUEST_TOO_LARGE,
                    INDEX_CLOSED,
                    TOO_MANY_BUCKETS -> new InvalidRequestException(failure, cause);
            case INDEX_NOT_FOUND,
                    DOCUMENT_NOT_FOUND,
                    ALIAS_NOT_FOUND,
                    TEMPLATE_NOT_FOUND,
                    SEARCH_CONTEXT_NOT_FOUND,
                    REPOSITORY_NOT_FOUND,
                    SNAPSHOT_NOT_FOUND,
                    NOT_FOUND -> new NotFoundException(failure, cause);
            case VERSION_CONFLICT, HAS_CHILDREN, INDEX_EXISTS, REPOSITORY_UNUSABLE ->
                new ConflictException(failure, cause);
            case OVERLOADED, DISK_FULL -> new OverloadedException(failure, cause);
            case NO_MASTER, SHARD_UNAVAILABLE, NOT_LEADER, NODE_UNAVAILABLE, TIMED_OUT, CANCELLED ->
                new UnavailableException(failure, cause);
            case UNAUTHENTICATED, FORBIDDEN -> new NotAuthorizedException(failure, cause);
            case INTERNAL, UNRECOGNIZED -> new KindredClientException(failure, cause);
        };
    }

    /** The exception of the class that fits a code. */
    public static KindredClientException of(ErrorCode code, String reason, @Nullable Throwable cause) {
        return of(Failure.newBuilder().setCode(code).setReason(reason).build(), cause);
    }

    /** The exact category, which is finer than the exception's class. */
    public ErrorCode code() {
        return failure.getCode();
    }
}
