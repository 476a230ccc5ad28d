package dev.kindred.rest.http;

import io.grpc.Context;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** What the readers of a request have to tell its sender, in the answer's {@code Warning} headers. */
public final class Warnings {
    private static final Context.Key<Warnings> CURRENT = Context.key("warnings");

    private final Set<String> texts = new LinkedHashSet<>();

    Warnings() {}

    /** @param text a constant in ASCII with no double quote: nothing that a user wrote may reach a header */
    public static void add(String text) {
        Warnings current = CURRENT.get();
        if (current != null) {
            current.texts.add(text);
        }
    }

    /** Gathers what is added on this thread while a request is read. */
    <T> T gather(Supplier<T> reading) {
        Context context = Context.current().withValue(CURRENT, this);
        Context previous = context.attach();
        try {
            return reading.get();
        } finally {
            context.detach(previous);
        }
    }

    List<String> headerValues() {
        return texts.stream().map(text -> "299 Kindred \"" + text + "\"").toList();
    }
}
