package dev.kindred.client.hits;

/**
 * A document as a read by id found it.
 *
 * @param <T> its class
 * @param id its id
 * @param value the document
 * @param routing what places it; empty if its id does
 * @param revision its latest write
 */
public record Stored<T>(String id, T value, String routing, Revision revision) {}
