package dev.kindred.engine.links;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A document of the test families: questions have answers and remarks, and answers have comments. */
public record Member(String relation, String id, @Nullable String parentId, String text) {
    public static final Link ANSWERS = new Link("question", "answer");
    public static final Link REMARKS = new Link("question", "remark");
    public static final Link COMMENTS = new Link("answer", "comment");
    public static final List<Link> LINKS = List.of(ANSWERS, REMARKS, COMMENTS);
    public static final List<String> RELATIONS = List.of("question", "answer", "remark", "comment");

    public static Member question(Object id, String text) {
        return new Member("question", id.toString(), null, text);
    }

    public static Member answer(Object id, Object parentId, String text) {
        return new Member("answer", id.toString(), parentId.toString(), text);
    }

    public static Optional<Link> linkAbove(String relation) {
        return LINKS.stream().filter(link -> link.child().equals(relation)).findAny();
    }

    public static List<Link> linksBelow(String relation) {
        return LINKS.stream().filter(link -> link.parent().equals(relation)).toList();
    }

    /** Ids are unique only within a relation, so that "my id" and "my parent's id" get every chance to mix. */
    public String key() {
        return relation + "/" + id;
    }

    public @Nullable String parentKey() {
        return linkAbove(relation).map(link -> link.parent() + "/" + parentId).orElse(null);
    }
}
