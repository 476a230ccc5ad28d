package dev.kindred.engine.joins.plan;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.links.Links;

/** What all joins of one search share. */
public record JoinContext(Links links, SearchAccount account, JoinStrategy strategy) {
    /** Names the memory that is held for each parent, in the error that a search gets when it runs out. */
    public static final String PARENTS_PURPOSE = "the parents of a join";
}
