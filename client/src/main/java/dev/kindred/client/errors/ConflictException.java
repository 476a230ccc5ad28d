package dev.kindred.client.errors;

import dev.kindred.proto.v1.Failure;
import org.jspecify.annotations.Nullable;

/** Nothing was written: the document has changed or exists, its children restrict the delete, or the index exists. */
public final class ConflictException extends KindredClientException {
    ConflictException(Failure failure, @Nullable Throwable cause) {
        super(failure, cause);
    }
}
