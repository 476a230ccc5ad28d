package dev.kindred.node.raft;

import javax.net.ssl.KeyManager;
import javax.net.ssl.TrustManager;

/** Mutual TLS on the Raft port: this node's certificate, and whose certificates it accepts. */
public record RaftTls(KeyManager keyManager, TrustManager trustManager) {}
