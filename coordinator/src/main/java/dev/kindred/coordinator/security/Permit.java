package dev.kindred.coordinator.security;

import java.util.function.UnaryOperator;

/**
 * Permission for a call to go ahead.
 *
 * @param request the request, cut down to what the caller may do
 * @param answer turns the service's answer to that request into the caller's
 */
record Permit<Q, R>(Q request, UnaryOperator<R> answer) {
    static <Q, R> Permit<Q, R> of(Q request) {
        return new Permit<>(request, UnaryOperator.identity());
    }
}
