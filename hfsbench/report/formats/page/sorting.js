// Sort a table by the column whose heading is clicked. Cells without a number always come last.

const byName = new Intl.Collator(undefined, { numeric: true }).compare;

function sortBy(heading) {
  const direction = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.children) other.ariaSort = null;
  heading.ariaSort = direction > 0 ? "ascending" : "descending";

  const body = heading.closest("table").tBodies[0];
  const isText = heading.classList.contains("text");
  const entries = [...body.rows].map((row) => {
    const text = row.cells[heading.cellIndex].textContent;
    return { row, text, number: text.startsWith("<") ? 0 : parseFloat(text) };
  });
  entries.sort((one, other) =>
    isText
      ? direction * byName(one.text, other.text)
      : isNaN(one.number) - isNaN(other.number) || direction * (one.number - other.number) || 0,
  );
  for (const { row } of entries) body.append(row);
}

for (const button of document.querySelectorAll("th button")) {
  button.parentElement.addEventListener("click", () => sortBy(button.parentElement));
}
