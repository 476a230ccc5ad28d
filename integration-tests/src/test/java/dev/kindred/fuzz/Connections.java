package dev.kindred.fuzz;

import com.code_intelligence.jazzer.api.BugDetectors;

/** While it fuzzes, Jazzer takes any connection for a finding. Those to the test's own node are not. */
final class Connections {
    private Connections() {}

    /** Call it inside a fuzz test, since Jazzer's agent is not there before. */
    static void allowLoopback() {
        if (Boolean.getBoolean("jazzer.hooks")) {
            var unused = BugDetectors.allowNetworkConnections(
                    (host, port) -> host.equals("127.0.0.1") || host.equals("localhost"));
        }
    }
}
