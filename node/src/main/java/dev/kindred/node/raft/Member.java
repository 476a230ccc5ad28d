package dev.kindred.node.raft;

import dev.kindred.proto.internal.NodeProfile;

/** A node as a member of a Raft group: its id, and the address of its Raft port. */
public record Member(String id, String host, int port) {
    public static Member of(NodeProfile node) {
        return new Member(node.getId(), node.getHost(), node.getRaftPort());
    }
}
