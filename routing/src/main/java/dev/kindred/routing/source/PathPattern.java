package dev.kindred.routing.source;

/** A dotted path in which {@code *} stands for any text. Matching never backtracks more than one star. */
public record PathPattern(String text) {
    public boolean matches(String path) {
        return matches(path, path.length());
    }

    /** Whether this matches the path, or an object that the path lies in. */
    boolean covers(String path) {
        for (int dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
            if (matches(path, dot)) {
                return true;
            }
        }
        return matches(path);
    }

    private boolean matches(String path, int end) {
        int inPattern = 0;
        int inPath = 0;
        int lastStar = -1;
        int starEnd = 0;
        while (inPath < end) {
            if (inPattern < text.length() && text.charAt(inPattern) == '*') {
                lastStar = inPattern++;
                starEnd = inPath;
            } else if (inPattern < text.length() && text.charAt(inPattern) == path.charAt(inPath)) {
                inPattern++;
                inPath++;
            } else if (lastStar >= 0) {
                inPattern = lastStar + 1;
                inPath = ++starEnd;
            } else {
                return false;
            }
        }
        while (inPattern < text.length() && text.charAt(inPattern) == '*') {
            inPattern++;
        }
        return inPattern == text.length();
    }
}
