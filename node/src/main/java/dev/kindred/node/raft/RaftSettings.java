package dev.kindred.node.raft;

import org.jspecify.annotations.Nullable;

/**
 * The Raft port of a node.
 *
 * @param host the address to listen on
 * @param port 0 takes a free one
 * @param tls null for plain text
 */
public record RaftSettings(
        String nodeId, String host, int port, @Nullable RaftTls tls) {}
