package dev.kindred.cli.explore;

import java.io.PrintWriter;
import java.util.List;

/** Lines of text under one another, drawn as a tree. */
record Tree(String label, List<Tree> branches) {
    Tree(String label) {
        this(label, List.of());
    }

    void print(PrintWriter out) {
        out.println(label);
        printBranches(out, "");
    }

    private void printBranches(PrintWriter out, String indent) {
        for (int i = 0; i < branches.size(); i++) {
            boolean last = i == branches.size() - 1;
            out.println(indent + (last ? "└─ " : "├─ ") + branches.get(i).label());
            branches.get(i).printBranches(out, indent + (last ? "   " : "│  "));
        }
    }
}
