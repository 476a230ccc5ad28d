package dev.kindred.coordinator.security;

import com.google.protobuf.Message;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.PackedTerms;
import dev.kindred.proto.v1.Right;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.schema.terms.TermsLookups;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/**
 * What one caller may do with the indices of one catalog.
 *
 * <p>Rights go by the index that a name leads to, so an alias never gives more. A name is checked whether or not it
 * exists, so a refusal does not tell which indices there are.
 */
record Access(Caller caller, Catalog catalog) {
    /** No index or alias has an empty name. */
    private static final List<String> NO_INDEX = List.of("");

    /** Requires a right on all that a name, an alias or a pattern leads to. */
    void require(Right right, String name) {
        if (!allows(right, name)) {
            String verb = right == Right.RIGHT_READ ? "read" : right == Right.RIGHT_WRITE ? "write to" : "administer";
            throw caller.forbidden(verb + " [" + name + "]").inIndex(name);
        }
    }

    /**
     * Cuts the patterns of a selector down to the names that the caller has a right on, and requires the right on the
     * names that it spells out.
     */
    void narrow(Right right, IndexSelector.Builder selector) {
        Set<String> spelledOut = Set.copyOf(selector.getNamesList());
        List<String> names = new ArrayList<>();
        for (String name : catalog.expand(selector.build())) {
            if (spelledOut.contains(name)) {
                require(right, name);
            }
            if (allows(right, name)) {
                names.add(name);
            }
        }
        selector.clearWithin().addAllWithin(names.isEmpty() ? NO_INDEX : names);
    }

    /**
     * Requires the right on all that a selector matches. Changes use this, since narrowing a pattern would silently do
     * only part of what was asked.
     */
    void requireAll(Right right, IndexSelector selector) {
        (selector.getNamesCount() == 0 ? List.of("*") : selector.getNamesList())
                .stream().filter(name -> !name.startsWith("-")).forEach(name -> require(right, name));
    }

    /** Requires the right to read every index that a {@code terms} query anywhere in a request looks up. */
    void requireLookups(Message request) {
        var unused = TermsLookups.resolve(request, lookup -> {
            Arrays.stream(lookup.getIndex().split(",")).forEach(name -> require(Right.RIGHT_READ, name.strip()));
            return PackedTerms.getDefaultInstance();
        });
    }

    private boolean allows(Right right, String given) {
        String name = given.equals("_all") ? "*" : given;
        // A pattern is covered only by a grant at least as wide, so that it cannot match more than it does now.
        boolean covered = catalog.aliasNames().contains(name) || caller.has(right, name);
        return covered
                && catalog
                        .resolve(IndexSelector.newBuilder()
                                .addNames(name)
                                .setIgnoreUnavailable(true)
                                .build())
                        .stream()
                        .allMatch(target -> caller.has(right, target.index().name()));
    }
}
