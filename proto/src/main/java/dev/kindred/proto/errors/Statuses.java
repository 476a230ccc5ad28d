package dev.kindred.proto.errors;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Failure;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.ProtoUtils;
import java.io.IOException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

/** Turns failures into gRPC statuses and back, keeping their category. */
public final class Statuses {
    private static final Metadata.Key<Failure> FAILURE =
            Metadata.Key.of("kindred-failure-bin", ProtoUtils.metadataMarshaller(Failure.getDefaultInstance()));

    /** Reasons quote users' text and travel twice in the trailers, which gRPC limits to 8 KiB. */
    private static final int MAX_REASON_CHARS = 1_000;

    private static final int MAX_DESCRIPTION_CHARS = 250;
    private static final int MAX_INDEX_CHARS = 255;

    private Statuses() {}

    /** The status that ends a failed call, with the failure in its trailers. */
    public static StatusRuntimeException toStatus(KindredException exception) {
        Failure failure = exception.failure();
        Metadata trailers = new Metadata();
        trailers.put(
                FAILURE,
                failure.toBuilder()
                        .setReason(shorten(failure.getReason(), MAX_REASON_CHARS))
                        .setIndex(shorten(failure.getIndex(), MAX_INDEX_CHARS))
                        .build());
        return statusOf(failure.getCode())
                .withDescription(shorten(failure.getReason(), MAX_DESCRIPTION_CHARS))
                .withCause(exception)
                .asRuntimeException(trailers);
    }

    /** Categorises anything thrown by a stub, a future or local code. What has no category is {@code INTERNAL}. */
    public static KindredException toException(Throwable thrown) {
        Throwable cause = thrown.getCause();
        if (thrown instanceof KindredException exception) {
            return exception;
        }
        if (cause != null && (thrown instanceof ExecutionException || thrown instanceof CompletionException)) {
            return toException(cause);
        }
        if (!(thrown instanceof StatusRuntimeException || thrown instanceof StatusException)) {
            return new KindredException(ErrorCode.INTERNAL, thrown.toString(), thrown);
        }
        Metadata trailers = Status.trailersFromThrowable(thrown);
        Failure failure = trailers == null ? null : trailers.get(FAILURE);
        if (failure != null) {
            return new KindredException(failure, thrown);
        }
        Status status = Status.fromThrowable(thrown);
        // A connection that closes under a call is reported as UNKNOWN or INTERNAL, depending on the moment.
        ErrorCode code = status.getCause() instanceof IOException
                        && !(status.getCause() instanceof InvalidProtocolBufferException)
                ? ErrorCode.NODE_UNAVAILABLE
                : codeOf(status.getCode());
        return new KindredException(code, String.valueOf(thrown.getMessage()), thrown);
    }

    private static Status statusOf(ErrorCode code) {
        return switch (code) {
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
                    TOO_MANY_BUCKETS -> Status.INVALID_ARGUMENT;
            case INDEX_EXISTS -> Status.ALREADY_EXISTS;
            case INDEX_NOT_FOUND,
                    DOCUMENT_NOT_FOUND,
                    ALIAS_NOT_FOUND,
                    TEMPLATE_NOT_FOUND,
                    SEARCH_CONTEXT_NOT_FOUND,
                    REPOSITORY_NOT_FOUND,
                    SNAPSHOT_NOT_FOUND,
                    NOT_FOUND -> Status.NOT_FOUND;
            case VERSION_CONFLICT -> Status.ABORTED;
            case HAS_CHILDREN, REPOSITORY_UNUSABLE -> Status.FAILED_PRECONDITION;
            case OVERLOADED, DISK_FULL -> Status.RESOURCE_EXHAUSTED;
            case NO_MASTER, SHARD_UNAVAILABLE, NOT_LEADER, NODE_UNAVAILABLE -> Status.UNAVAILABLE;
            case TIMED_OUT -> Status.DEADLINE_EXCEEDED;
            case CANCELLED -> Status.CANCELLED;
            case UNAUTHENTICATED -> Status.UNAUTHENTICATED;
            case FORBIDDEN -> Status.PERMISSION_DENIED;
            case INTERNAL, UNRECOGNIZED -> Status.INTERNAL;
        };
    }

    /** The category of a status that gRPC itself raised. */
    private static ErrorCode codeOf(Status.Code code) {
        return switch (code) {
            case UNAVAILABLE -> ErrorCode.NODE_UNAVAILABLE;
            case DEADLINE_EXCEEDED -> ErrorCode.TIMED_OUT;
            case CANCELLED -> ErrorCode.CANCELLED;
            case RESOURCE_EXHAUSTED -> ErrorCode.REQUEST_TOO_LARGE;
            case UNIMPLEMENTED -> ErrorCode.UNSUPPORTED;
            case UNAUTHENTICATED -> ErrorCode.UNAUTHENTICATED;
            case PERMISSION_DENIED -> ErrorCode.FORBIDDEN;
            default -> ErrorCode.INTERNAL;
        };
    }

    private static String shorten(String text, int maxChars) {
        if (text.length() <= maxChars) {
            return text;
        }
        int end = Character.isHighSurrogate(text.charAt(maxChars - 1)) ? maxChars - 1 : maxChars;
        return text.substring(0, end) + "...";
    }
}
