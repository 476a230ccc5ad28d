package dev.kindred.node.raft;

/** A node as a member of a Raft group: its id, and the address of its Raft port. */
public record Member(String id, String host, int port) {}
