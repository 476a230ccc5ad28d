package dev.kindred.testing.processes;

/** What a test asks of a node: its name, its roles as {@code --roles} takes them, and its zone, which may be empty. */
public record NodeSpec(String name, String roles, String zone) {
    public static NodeSpec combined(String name) {
        return new NodeSpec(name, "master,data,coordinator", "");
    }

    public static NodeSpec master(String name) {
        return new NodeSpec(name, "master", "");
    }

    /** A data node that also answers requests. */
    public static NodeSpec data(String name) {
        return new NodeSpec(name, "data,coordinator", "");
    }

    public NodeSpec inZone(String newZone) {
        return new NodeSpec(name, roles, newZone);
    }

    boolean isMaster() {
        return roles.contains("master");
    }
}
