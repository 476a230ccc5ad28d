package dev.kindred.benchmarks.corpus;

import java.util.List;

/**
 * A question, an answer or a comment.
 *
 * @param parent empty for a question
 * @param question the id at the top of its family
 */
public record Post(
        String id,
        String relation,
        String parent,
        String question,
        String text,
        List<String> tags,
        int score,
        long createdMillis) {
    public String toJson() {
        String content = parent.isEmpty()
                ? "\"rel\":\"question\",\"title\":\"" + text + "\",\"tags\":[\"" + String.join("\",\"", tags) + "\"]"
                : "\"rel\":{\"name\":\"" + relation + "\",\"parent\":\"" + parent + "\"},\"body\":\"" + text + "\"";
        return "{" + content + ",\"score\":" + score + ",\"created\":" + createdMillis + "}";
    }
}
