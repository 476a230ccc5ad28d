package dev.kindred.coordinator.cluster;

/** An answer, and the node that gave it: the one to go back to for a later phase of the same search. */
public record Served<T>(String nodeId, T value) {}
