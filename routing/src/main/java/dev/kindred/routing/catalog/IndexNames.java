package dev.kindred.routing.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.util.Locale;
import java.util.Optional;

/** The rules for the names of indices, aliases and templates. */
final class IndexNames {
    private static final int MAX_BYTES = 255;
    private static final String FORBIDDEN = "\\/*?\"<>| ,#:";

    private IndexNames() {}

    static void checkIndex(String name) {
        problemWith(name)
                .or(() -> name.equals(name.toLowerCase(Locale.ROOT))
                        ? Optional.empty()
                        : Optional.of("must be lowercase"))
                .ifPresent(problem -> {
                    throw new KindredException(ErrorCode.INVALID_INDEX_NAME, "the index name [" + name + "] " + problem)
                            .inIndex(name);
                });
    }

    static void checkAlias(String name) {
        problemWith(name).ifPresent(problem -> {
            throw new KindredException(ErrorCode.INVALID_ALIAS_NAME, "the alias name [" + name + "] " + problem);
        });
    }

    static void checkTemplate(String name) {
        problemWith(name).ifPresent(problem -> {
            throw KindredException.illegalArgument("the template name [" + name + "] " + problem);
        });
    }

    private static Optional<String> problemWith(String name) {
        if (name.isEmpty() || name.equals(".") || name.equals("..")) {
            return Optional.of("must not be empty, '.' or '..'");
        }
        if ("_-+".indexOf(name.charAt(0)) >= 0) {
            return Optional.of("must not start with '_', '-' or '+'");
        }
        if (name.chars().anyMatch(c -> FORBIDDEN.indexOf(c) >= 0 || Character.isISOControl(c))) {
            return Optional.of("must not contain a control character or any of [" + FORBIDDEN + "]");
        }
        return name.getBytes(UTF_8).length > MAX_BYTES
                ? Optional.of("must not be longer than " + MAX_BYTES + " bytes")
                : Optional.empty();
    }
}
