package dev.kindred.client.query;

import dev.kindred.proto.v1.TermsLookup;

/**
 * The values of a field in every match of a query on some index, for a join across indices. They are not fetched: the
 * cluster passes them from one index to the other. A repository's {@code keys} methods make one.
 *
 * @param lookup the index, the field and the query
 */
public record Keys(TermsLookup lookup) {}
