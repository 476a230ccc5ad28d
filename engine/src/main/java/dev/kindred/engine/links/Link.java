package dev.kindred.engine.links;

/** A parent relation and one of its child relations. */
public record Link(String parent, String child) {}
