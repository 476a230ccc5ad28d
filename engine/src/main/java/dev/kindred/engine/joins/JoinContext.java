package dev.kindred.engine.joins;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.links.Links;

/** What all joins of one search share. */
record JoinContext(Links links, SearchAccount account, JoinStrategy strategy) {}
