package dev.kindred.proto.names;

import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;

/** A list of aliases, patterns and, after the first pattern, exclusions that start with "-". The last that fits decides. */
public record AliasNames(List<String> items) {
    public AliasNames {
        items = items.stream().map(item -> item.equals("_all") ? "*" : item).toList();
    }

    /** An empty list picks every alias. */
    public boolean picks(String alias) {
        boolean picked = items.isEmpty();
        for (int i = 0; i < items.size(); i++) {
            if (Wildcards.matches(isExclusion(i) ? items.get(i).substring(1) : items.get(i), alias)) {
                picked = !isExclusion(i);
            }
        }
        return picked;
    }

    /** The aliases that are named exactly and not excluded afterwards, and so must exist. */
    public SortedSet<String> required() {
        SortedSet<String> required = new TreeSet<>();
        for (int i = 0; i < items.size(); i++) {
            if (!isExclusion(i) && !Wildcards.isPattern(items.get(i)) && picks(items.get(i))) {
                required.add(items.get(i));
            }
        }
        return required;
    }

    private boolean isExclusion(int position) {
        return items.get(position).startsWith("-")
                && items.subList(0, position + 1).stream().anyMatch(Wildcards::isPattern);
    }
}
