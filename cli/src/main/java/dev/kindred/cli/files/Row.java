package dev.kindred.cli.files;

import java.util.List;

/**
 * One row of a table.
 *
 * @param line where the row starts, from 1
 * @param width how many cells the file gives it
 * @param cells without the empty ones at its end
 */
public record Row(long line, int width, List<String> cells) {
    public String cell(int column) {
        return column < cells.size() ? cells.get(column) : "";
    }

    List<String> filledCells() {
        return cells.stream().filter(cell -> !cell.isEmpty()).toList();
    }
}
