package dev.kindred.client.errors;

/**
 * One document's failure among many writes.
 *
 * @param id the document's id
 * @param error why it failed
 */
public record WriteFailure(String id, KindredClientException error) {}
