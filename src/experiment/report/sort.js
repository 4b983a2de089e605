// @ts-check
// A click on a column's heading sorts its table by that column. Cells without a number go last.

/** @type {(row: HTMLTableRowElement, column: number) => number | string} */
const key = (row, column) => {
  const cell = row.cells[column];
  return cell.dataset.key === undefined ? (cell.textContent ?? "") : Number(cell.dataset.key);
};

for (const table of document.querySelectorAll("table")) {
  const headings = [...table.querySelectorAll("th")];
  for (const heading of headings) {
    heading.addEventListener("click", () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      const rows = [...table.tBodies[0].rows].sort((first, second) => {
        const [a, b] = [key(first, heading.cellIndex), key(second, heading.cellIndex)];
        if (typeof a === "number" && typeof b === "number") return sign * (a - b);
        if (typeof a === "string" && typeof b === "string") return sign * a.localeCompare(b, "en", { numeric: true });
        return typeof a === "number" ? -1 : 1;
      });
      for (const other of headings) other.ariaSort = null;
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      table.tBodies[0].append(...rows);
    });
  }
}
