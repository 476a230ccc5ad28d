package dev.kindred.engine.fetch;

import dev.kindred.routing.catalog.IndexMetadata;

/** The copy of a shard that hits come from. */
public record HitOrigin(IndexMetadata index, int shard, String nodeId) {}
