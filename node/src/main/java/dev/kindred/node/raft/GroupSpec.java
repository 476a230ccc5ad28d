package dev.kindred.node.raft;

import java.nio.file.Path;
import java.util.List;

/**
 * How a node takes part in a Raft group.
 *
 * @param name the same on every member, and unique in the cluster
 * @param folder where this member keeps its log and its machine's files
 * @param founders the group's first members, used until the log names others, with the one that should lead first; empty to wait for a leader to add this
 *     node
 * @param mustExist the node is known to have voted in the group. If its log is gone it reports damage, since a member
 *     that forgets its votes and entries can undo a commit
 */
public record GroupSpec(String name, Path folder, List<Member> founders, boolean mustExist) {}
