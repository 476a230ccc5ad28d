package dev.kindred.rest.http;

import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The only paths that need no key. They say nothing but whether the node is fit to use. */
final class Probes {
    private Probes() {}

    /** {@code /_health/live} answers if the process does; {@code /_health/ready} once it has joined its cluster. */
    static @Nullable RestResponse answer(String path, BooleanSupplier ready) {
        return switch (path) {
            case "/_health/live" -> status(true);
            case "/_health/ready" -> status(ready.getAsBoolean());
            default -> null;
        };
    }

    private static RestResponse status(boolean up) {
        return RestResponse.object(up ? 200 : 503, json -> json.writeStringField("status", up ? "up" : "down"));
    }
}
