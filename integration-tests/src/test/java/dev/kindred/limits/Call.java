package dev.kindred.limits;

import static java.util.stream.Collectors.joining;

import java.util.stream.IntStream;

/** A request in the dialect, whose body is written with single quotes. */
record Call(String method, String path, String body) {
    Call {
        body = body.replace('\'', '"');
    }

    static Call post(String path, String body) {
        return new Call("POST", path, body);
    }

    static Call put(String path, String body) {
        return new Call("PUT", path, body);
    }

    /** So many items with commas between, each with its position in place of any "#". */
    static String list(int count, String item) {
        return repeat(count, item, ",");
    }

    static String repeat(int count, String item, String separator) {
        return IntStream.range(0, count)
                .mapToObj(n -> item.replace("#", Integer.toString(n)))
                .collect(joining(separator));
    }

    /** The core inside so many layers, each of which has "@" where the next one goes. */
    static String nest(int count, String layer, String core) {
        int hole = layer.indexOf('@');
        return layer.substring(0, hole).repeat(count)
                + core
                + layer.substring(hole + 1).repeat(count);
    }
}
